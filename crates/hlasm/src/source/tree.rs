//! A parse as a flat tree. Unlike pest's own, it holds no text, so it serves every text of its shape.

use std::ops::Range;
use std::rc::Rc;

use ampersat_grammars::hlasm::Rule;
use pest::Token;

/// A rule that has matched. Those inside it follow it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Node {
    rule: Rule,
    start: u32,
    end: u32,
    /// How many nodes are inside it, at any depth.
    inner: u32,
}

pub(super) type Nodes = Rc<[Node]>;

pub(super) fn nodes(pairs: pest::iterators::Pairs<'_, Rule>) -> Nodes {
    let tokens = pairs.tokens();
    let (mut nodes, mut open) = (Vec::with_capacity(tokens.len() / 2), Vec::new());
    for token in tokens {
        match token {
            Token::Start { rule, pos } => {
                open.push(nodes.len());
                nodes.push(Node { rule, start: pos.pos() as u32, end: 0, inner: 0 });
            }
            Token::End { pos, .. } => {
                let Some(index) = open.pop() else { break };
                let inner = (nodes.len() - index - 1) as u32;
                nodes[index] = Node { end: pos.pos() as u32, inner, ..nodes[index] };
            }
        }
    }
    nodes.into()
}

/// The nodes for a text in which each offset is another.
#[inline]
pub(super) fn moved(nodes: &[Node], to: impl Fn(u32) -> u32) -> Nodes {
    nodes.iter().map(|node| Node { start: to(node.start), end: to(node.end), ..*node }).collect()
}

/// A text that has been parsed.
pub(crate) struct Tree<'a> {
    text: &'a str,
    nodes: Nodes,
}

impl<'a> Tree<'a> {
    pub(super) fn new(text: &'a str, nodes: Nodes) -> Tree<'a> {
        Tree { text, nodes }
    }

    pub(crate) fn pairs(&self) -> Pairs<'_> {
        Pairs { text: self.text, nodes: &self.nodes }
    }

    pub(crate) fn first(&self) -> Option<Pair<'_>> {
        self.pairs().next()
    }
}

/// A rule with the text that it matched.
#[derive(Clone, Copy)]
pub(crate) struct Pair<'a> {
    text: &'a str,
    /// Its own node, and those inside it.
    nodes: &'a [Node],
}

impl<'a> Pair<'a> {
    pub(crate) fn as_rule(self) -> Rule {
        self.nodes[0].rule
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.nodes[0].start as usize..self.nodes[0].end as usize
    }

    #[inline]
    pub(crate) fn as_str(self) -> &'a str {
        &self.text[self.range()]
    }

    /// The text between an earlier offset and this.
    #[inline]
    pub(crate) fn gap_from(self, offset: usize) -> &'a str {
        &self.text[offset..self.range().start]
    }

    pub(crate) fn into_inner(self) -> Pairs<'a> {
        Pairs { text: self.text, nodes: &self.nodes[1..] }
    }
}

/// Pairs that follow one another.
#[derive(Clone)]
pub(crate) struct Pairs<'a> {
    text: &'a str,
    nodes: &'a [Node],
}

impl<'a> Pairs<'a> {
    #[inline]
    pub(crate) fn peek(&self) -> Option<Pair<'a>> {
        let inner = self.nodes.first()?.inner as usize;
        Some(Pair { text: self.text, nodes: &self.nodes[..=inner] })
    }

    /// Each pair, and after it those inside it.
    pub(crate) fn at_any_depth(self) -> impl Iterator<Item = Pair<'a>> {
        let from = move |index| Pairs { nodes: &self.nodes[index..], ..self };
        (0..self.nodes.len()).filter_map(move |index| from(index).peek())
    }
}

impl<'a> Iterator for Pairs<'a> {
    type Item = Pair<'a>;

    #[inline]
    fn next(&mut self) -> Option<Pair<'a>> {
        let pair = self.peek()?;
        self.nodes = &self.nodes[pair.nodes.len()..];
        Some(pair)
    }
}
