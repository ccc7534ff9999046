//! Cutting a text into statements, so that one bad statement does not hide the others.

use super::ast::too_deep;
use super::help::command_word;
use super::lexicon::LATER_COMMANDS;
use super::{Fault, Parsed, Remarks, first_word};
use crate::context::MAX_NESTING;

/// The text of one statement.
#[derive(Clone, Debug)]
pub struct Piece {
    /// As it was written, with the comments inside it.
    pub text: String,
    /// The same with comments blanked, byte for byte.
    pub(super) code: String,
    /// The whole comment lines just before it.
    pub comments: Vec<String>,
    /// Where it starts, from 1.
    pub line: usize,
    pub column: usize,
    pub(super) fault: Option<Fault>,
    unfinished: bool,
    starts_line: bool,
}

impl Piece {
    /// The name of its command, or `expression`.
    pub fn command(&self) -> &'static str {
        command_of(&self.code)
    }

    /// A line that starts with an operator may be the rest of a statement that has already run: at the prompt, or
    /// after a blank line or a comment.
    pub(super) fn check_start(&self, previous: &str, remarks: &Remarks) -> Parsed<()> {
        let Some(first) = self.code.chars().next().filter(|_| self.starts_line) else { return Ok(()) };
        if ENDING_IN_FORMULAS.contains(&previous) && continues(&self.code, previous) {
            let problem = "this line starts with an operator, but the statement before it has already run without it";
            let fix = format!("give that statement again, with the `{first}` at the end of its line");
            return remarks.doubt(&(0..first.len_utf8()), format!("{problem}; {fix}"));
        }
        if MINUSES.contains(&first) && ["pde", "ode"].contains(&previous) {
            remarks.note("This line is read as a new statement, not as part of the equation before it.".into());
        }
        Ok(())
    }

    /// The line and column of an offset in its text.
    pub fn place(&self, offset: usize) -> (usize, usize) {
        let before = self.text.get(..offset).unwrap_or(&self.text);
        match before.rsplit_once('\n') {
            Some((_, last)) => (self.line + before.matches('\n').count(), last.chars().count() + 1),
            None => (self.line, self.column + before.chars().count()),
        }
    }
}

pub const QUOTES: [char; 3] = ['"', '“', '”'];
const MINUSES: [char; 3] = ['-', '−', '–'];
const OTHER_OPERATORS: [char; 10] = ['+', '*', '/', '^', '=', '·', '⋅', '×', '÷', '∗'];
const ENDING_IN_FORMULAS: [&str; 11] =
    ["pde", "ode", "let", "assume", "assert", "euler", "homotopy", "divinv", "reduce", "verify", "findlaws"];

/// Whether a line reads as the rest of a statement with this command. A minus can also start an expression, which is
/// the less likely only if a space follows it and the statement ends in a formula that is kept.
fn continues(line: &str, command: &str) -> bool {
    let is_spaced_minus = line.strip_prefix(MINUSES).is_some_and(|rest| rest.starts_with(' '));
    line.starts_with(OTHER_OPERATORS) || is_spaced_minus && ["pde", "ode", "let"].contains(&command)
}

fn command_of(code: &str) -> &'static str {
    command_word(code).unwrap_or("expression")
}

fn indent(line: &str) -> usize {
    line.chars().take_while(|c| c.is_whitespace()).count()
}

struct Scanner<'a> {
    text: &'a str,
    code: String,
    /// The length of the code without the blanks at its end.
    filled: usize,
    open: Vec<(usize, char)>,
    fault: Option<Fault>,
}

impl Scanner<'_> {
    fn fail(&mut self, fault: Fault) {
        self.fault.get_or_insert(fault);
    }

    fn bracket(&mut self, at: usize, c: char) {
        if "([{".contains(c) {
            self.open.push((at, c));
            if self.open.len() > MAX_NESTING {
                self.fail(too_deep(at..at + 1));
            }
            return;
        }
        match self.open.pop().map(|open| closer(open.1)) {
            Some(wanted) if wanted == c => {}
            Some(wanted) => self.fail(Fault::at(&(at..at + 1), format!("expected the bracket `{wanted}`, not `{c}`"))),
            None => self.fail(Fault::at(&(at..at + 1), format!("this `{c}` closes no bracket"))),
        }
    }

    /// Reads up to a line end or `;`.
    fn line(&mut self) {
        let (mut quote, mut comment, mut escaped) = (None, false, false);
        let start = self.code.len();
        for (at, c) in self.text[start..].char_indices().map(|(at, c)| (start + at, c)) {
            let plain = quote.is_none() && !comment;
            match c {
                '\n' => break,
                ';' if plain && !escaped => break,
                '#' if plain => comment = true,
                _ if QUOTES.contains(&c) && !comment => quote = quote.xor(Some(at..at + c.len_utf8())),
                _ if plain && c.is_control() && !c.is_whitespace() => {
                    let problem = format!("unexpected control character U+{:04X}", u32::from(c));
                    let advice = "the text may hold colour codes copied from a terminal, or not be text at all";
                    self.fail(Fault::at(&(at..at + c.len_utf8()), format!("{problem}; {advice}")));
                }
                '(' | '[' | '{' | ')' | ']' | '}' if plain => self.bracket(at, c),
                _ => {}
            }
            escaped = c == '\\' && !escaped;
            if comment { self.code.extend(std::iter::repeat_n(' ', c.len_utf8())) } else { self.code.push(c) }
        }
        if let length @ 1.. = self.code[start..].trim_end().len() {
            self.filled = start + length;
        }
        if let Some(span) = quote {
            self.fail(Fault::at(&span, "this quotation mark is never closed"));
        }
    }

    fn goes_on(&self) -> bool {
        let code = &self.code[..self.filled];
        let dangling = (code.ends_with(OTHER_OPERATORS) || code.ends_with(MINUSES)) && !code.ends_with("^*")
            || [",", "\\\\", "\\cdot", "\\times"].iter().any(|end| code.ends_with(end))
            || ends_with_row_space(code);
        dangling || !self.open.is_empty()
    }

    /// Reads one statement, whose first line has this indent.
    fn statement(&mut self, own_indent: usize) {
        self.line();
        while let Some(rest) = self.text[self.code.len()..].strip_prefix('\n') {
            let next = rest.trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
            let at = self.text.len() - next.len();
            if self.goes_on() {
                // A forgotten bracket must not swallow the rest of the file.
                let spaced = |name: &str| next[name.len()..].chars().next().is_none_or(char::is_whitespace);
                if command_word(next)
                    .is_some_and(|name| name != "euler" && !LATER_COMMANDS.contains(&name) && spaced(first_word(next)))
                {
                    return;
                }
            } else if let Some(c) = next.chars().next()
                && (continues(next, command_of(&self.code))
                    || MINUSES.contains(&c) && indent(&rest[..rest.len() - next.len()]) > own_indent)
            {
                let fix = format!("to continue a statement, put the `{c}` at the end of the line before");
                self.fail(Fault::at(&(at..at + c.len_utf8()), format!("this line starts with an operator; {fix}")));
            } else {
                return;
            }
            self.code.push('\n');
            self.line();
        }
    }
}

/// `\\[2mm]`.
fn ends_with_row_space(code: &str) -> bool {
    let Some(inside) = code.strip_suffix(']') else { return false };
    let number = inside.trim_end_matches(|c: char| c.is_ascii_lowercase());
    let start = number.trim_end_matches(|c: char| c.is_ascii_digit() || "-. ".contains(c));
    start.len() < number.len() && inside.len() == number.len() + 2 && start.ends_with("\\\\[")
}

fn closer(open: char) -> char {
    match open {
        '(' => ')',
        '[' => ']',
        _ => '}',
    }
}

/// Lines may end in LF, CRLF or CR.
pub fn split(text: &str) -> Vec<Piece> {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace(['\r', '\u{2028}', '\u{85}'], "\n");
    let (mut pieces, mut comments) = (Vec::new(), Vec::new());
    let (mut rest, mut line, mut column, mut own_indent) = (text.as_str(), 1, 1, indent(&text));
    while let Some(first) = rest.chars().next() {
        let used = match first {
            '#' => {
                let comment = rest.lines().next().unwrap_or(rest);
                comments.extend((column == own_indent + 1).then(|| comment.trim_end().to_owned()));
                comment.len()
            }
            _ if first == ';' || first.is_whitespace() => first.len_utf8(),
            _ => {
                let mut scanner = Scanner { text: rest, code: String::new(), filled: 0, open: Vec::new(), fault: None };
                scanner.statement(own_indent);
                let unfinished = scanner.fault.is_none() && scanner.goes_on() && scanner.code.len() == rest.len();
                if let Some((at, c)) = scanner.open.pop() {
                    let message = format!("this bracket is never closed; a `{}` is missing", closer(c));
                    scanner.fail(Fault::at(&(at..at + 1), message));
                }
                let Scanner { mut code, fault, .. } = scanner;
                code.truncate(code.trim_end().len());
                let (used, comments) = (code.len(), std::mem::take(&mut comments));
                let (text, starts_line) = (rest[..used].to_owned(), column == own_indent + 1);
                pieces.push(Piece { text, code, comments, line, column, fault, unfinished, starts_line });
                used
            }
        };
        for c in rest[..used].chars() {
            (line, column) = if c == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        rest = &rest[used..];
        if first == '\n' {
            own_indent = rest.chars().take_while(|c| c.is_whitespace() && *c != '\n').count();
        }
    }
    pieces
}

/// Whether the last statement needs another line.
pub fn is_unfinished(text: &str) -> bool {
    split(text).last().is_some_and(|piece| piece.unfinished)
}
