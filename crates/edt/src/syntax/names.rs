//! The statements' names and their abbreviations.

macro_rules! statements {
    ($($statement:ident: $($name:literal $shortest:literal),+;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Statement { $($statement),* }

        /// Each name with the length of its shortest form.
        const NAMES: &[(&str, usize, Statement)] = &[$($(($name, $shortest, Statement::$statement)),+),*];
    };
}

statements! {
    Close: "CLOSE" 2;
    Codename: "CODENAME" 3;
    Column: "COLUMN" 3;
    Comment: "CONTINUE" 3, "NOTE" 1;
    Compare: "COMPARE" 3;
    Convert: "CONVERT" 4;
    Copy: "COPY" 1;
    Create: "CREATE" 2;
    Delete: "DELETE" 1;
    Delimit: "DELIMIT" 4;
    Dialog: "DIALOG" 3;
    Do: "DO" 2;
    Drop: "DROP" 2;
    Edit: "EDIT" 2;
    Elim: "ELIM" 2;
    End: "END" 1;
    Erajv: "ERAJV" 3;
    File: "FILE" 1;
    Fstat: "FSTAT" 2;
    Get: "GET" 1;
    Getjv: "GETJV" 4;
    Getlist: "GETLIST" 4;
    Getvar: "GETVAR" 4;
    Goto: "GOTO" 2;
    Halt: "HALT" 1;
    If: "IF" 2;
    Input: "INPUT" 3;
    Limits: "LIMITS" 3;
    List: "LIST" 1;
    Mode: "MODE" 3;
    Move: "MOVE" 1;
    On: "ON" 1;
    Open: "OPEN" 2;
    Par: "PAR" 3;
    Params: "PARAMS" 4;
    Prefix: "PREFIX" 3;
    Print: "PRINT" 1;
    Proc: "PROC" 3;
    Quote: "QUOTE" 1;
    Range: "RANGE" 2;
    Read: "READ" 3;
    Renumber: "RENUMBER" 1;
    Reset: "RESET" 3;
    Return: "RETURN" 3;
    Save: "SAVE" 2;
    SearchOption: "SEARCH-OPTION" 3;
    Separate: "SEPARATE" 3;
    Sequence: "SEQUENCE" 3;
    Set: "SET" 1;
    Setf: "SETF" 4;
    Setjv: "SETJV" 4;
    Setlist: "SETLIST" 4;
    Setsw: "SETSW" 4;
    Setvar: "SETVAR" 4;
    Show: "SHOW" 2;
    Sort: "SORT" 2;
    Stajv: "STAJV" 4;
    Status: "STATUS" 3;
    Suffix: "SUFFIX" 3;
    Symbols: "SYMBOLS" 3;
    Syntax: "SYNTAX" 3;
    Tabs: "TABS" 1;
    Unsave: "UNSAVE" 3;
    Write: "WRITE" 1;
    Xcopy: "XCOPY" 2;
    Xopen: "XOPEN" 2;
    Xwrite: "XWRITE" 2;
    Ignored: "AUTOSAVE" 2, "BLOCK" 2, "CHECK" 2, "HEX" 2, "INDEX" 3, "LOG" 3, "LOWER" 3, "P-KEYS" 3,
        "PAGE" 3, "SCALE" 2, "SHIH" 3, "SPLIT" 2, "VDT" 2, "VTCSET" 2;
    System: "SYSTEM" 2;
    Exec: "EXEC" 3;
    Load: "LOAD" 3;
    Refused: "RUN" 2, "SDFTEST" 2, "TMODE" 2, "UNLOAD" 3, "USE" 2;
}

/// For each letter, a bit for each name that starts with it.
const BY_INITIAL: [u128; 26] = {
    let (mut names, mut index) = ([0; 26], 0);
    while index < NAMES.len() {
        names[(NAMES[index].0.as_bytes()[0] - b'A') as usize] |= 1 << index;
        index += 1;
    }
    names
};

pub(crate) fn all() -> impl Iterator<Item = &'static str> {
    NAMES.iter().map(|&(name, ..)| name)
}

/// The length of the name that a statement starts with.
pub(crate) fn name_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let is_letter = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_alphabetic);
    (0..)
        .find(|&at| !(is_letter(at) || at > 0 && bytes.get(at) == Some(&b'-') && is_letter(at + 1)))
        .unwrap_or(0)
}

/// The statement that `text` starts with, its full name, and the length of the name as written.
pub(crate) fn find(text: &str) -> Option<(Statement, &'static str, usize)> {
    let word = &text[..name_length(text)];
    let starts = |long: &str, short: &str| {
        long.get(..short.len()).is_some_and(|head| head.eq_ignore_ascii_case(short))
    };
    let initial = word.bytes().next()?.to_ascii_uppercase();
    let bits = BY_INITIAL[usize::from(initial - b'A')];
    let bits = std::iter::successors(Some(bits), |bits| Some(bits & bits.checked_sub(1)?));
    let names = bits.map_while(|bits| NAMES.get(bits.trailing_zeros() as usize));
    if let Some(&(name, _, statement)) =
        names.clone().find(|&&(name, shortest, _)| word.len() >= shortest && starts(name, word))
    {
        return Some((statement, name, word.len()));
    }
    // Operands may follow a whole name without a blank. Where any text is a valid operand, that
    // would turn a misspelt name into a statement that does nothing.
    use Statement::*;
    let checks_operands = |statement| {
        !matches!(statement, Comment | End | Halt | Return | Ignored | Edit | Dialog | Setf | Tabs)
    };
    let whole =
        names.filter(|&&(name, _, statement)| starts(word, name) && checks_operands(statement));
    whole
        .max_by_key(|(name, ..)| name.len())
        .map(|&(name, _, statement)| (statement, name, name.len()))
}

/// The choice that `word` abbreviates; of several, the first.
pub(crate) fn choose<T: Copy>(word: &str, choices: &[(&str, T)]) -> Option<T> {
    let word = word.to_ascii_uppercase();
    choices
        .iter()
        .find(|(name, _)| !word.is_empty() && name.starts_with(&word))
        .map(|&(_, choice)| choice)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_abbreviation_means_one_statement() {
        for &(name, shortest, _) in NAMES {
            for length in shortest..=name.len() {
                assert_eq!(find(&name[..length]).map(|found| found.1), Some(name));
            }
        }
    }
}
