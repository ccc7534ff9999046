//! Cutting a text into statements, so that one bad statement does not hide the others.

use super::ast::too_deep;
use super::{Fault, commands};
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
}

impl Piece {
    /// The name of its command, or `expression`.
    pub fn command(&self) -> &'static str {
        commands::leading(&self.code).map_or("expression", |command| command.name)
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

const QUOTES: [char; 3] = ['"', '“', '”'];
const OPERATORS: [char; 13] = ['+', '*', '/', '^', '=', '·', '⋅', '×', '÷', '∗', '-', '−', '–'];

fn indent(line: &str) -> usize {
    line.chars().take_while(|c| c.is_whitespace()).count()
}

struct Scanner<'a> {
    text: &'a str,
    code: String,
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
        if let Some(span) = quote {
            self.fail(Fault::at(&span, "this quotation mark is never closed"));
        }
    }

    /// After these commands, a line that starts with a spaced minus is more likely a continuation than an expression.
    fn takes_equation(&self) -> bool {
        commands::leading(&self.code).is_some_and(|command| ["pde", "let"].contains(&command.name))
    }

    fn goes_on(&self) -> bool {
        let code = self.code.trim_end();
        let dangling = code.ends_with(OPERATORS) && !code.ends_with("^*")
            || [",", "\\\\", "\\cdot", "\\times"].iter().any(|end| code.ends_with(end));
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
                if commands::leading(next).is_some_and(|command| command.name != "euler" && spaced(command.name)) {
                    return;
                }
            } else if let Some(c) = next.chars().next().filter(|c| OPERATORS.contains(c))
                && (OPERATORS[..10].contains(&c)
                    || next[c.len_utf8()..].starts_with(' ') && self.takes_equation()
                    || indent(&rest[..rest.len() - next.len()]) > own_indent)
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
                let mut scanner = Scanner { text: rest, code: String::new(), open: Vec::new(), fault: None };
                scanner.statement(own_indent);
                let unfinished = scanner.fault.is_none() && scanner.goes_on() && scanner.code.len() == rest.len();
                if let Some((at, c)) = scanner.open.pop() {
                    let message = format!("this bracket is never closed; a `{}` is missing", closer(c));
                    scanner.fail(Fault::at(&(at..at + 1), message));
                }
                let Scanner { mut code, fault, .. } = scanner;
                code.truncate(code.trim_end().len());
                let (used, comments) = (code.len(), std::mem::take(&mut comments));
                pieces.push(Piece { text: rest[..used].to_owned(), code, comments, line, column, fault, unfinished });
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
