//! Suggestions for a name that was not found.

/// Up to three of the `known` names that differ from `name` by a slip of the hand, nearest first.
pub fn near_names<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let allowed = if name.len() > 5 { 2 } else { 1 };
    let mut near: Vec<_> = known
        .into_iter()
        .filter(|other| name.len() <= 64 && other.len().abs_diff(name.len()) <= allowed)
        // Each character that the other lacks takes an edit, and this is far quicker to see.
        .filter(|other| name.chars().filter(|&own| !other.contains(own)).count() <= allowed)
        .map(|other| (strsim::osa_distance(name, other), other))
        .filter(|&(distance, _)| (1..=allowed).contains(&distance))
        .collect();
    near.sort_unstable();
    near.dedup();
    near.into_iter().take(3).map(|(_, other)| other).collect()
}
