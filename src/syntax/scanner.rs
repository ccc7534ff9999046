//! Finding where one statement ends, and blanking its comments.

use unicode_normalization::UnicodeNormalization;

use super::fault::{Fault, too_deep};
use super::help::{FILE_COMMANDS, command_word, first_word};
use super::lexicon::{LATER_COMMANDS, SYSTEM_COMMANDS};
use super::notation::is_named_character;
use super::paste::closer;
use super::reactions;
use crate::runtime::MAX_NESTING;

pub const QUOTES: [char; 3] = ['"', '“', '”'];
pub const MINUSES: [char; 3] = ['-', '−', '–'];
const OTHER_OPERATORS: [char; 10] = ['+', '*', '/', '^', '=', '·', '⋅', '×', '÷', '∗'];

/// Whether a line reads as the rest of a statement with this command. A minus can also start an expression, which is
/// the less likely only if a space follows it and the statement ends in a formula that is kept.
pub fn continues(line: &str, command: &str) -> bool {
    let is_spaced_minus = line.strip_prefix(MINUSES).is_some_and(|rest| rest.starts_with(' '));
    line.starts_with(OTHER_OPERATORS) || is_spaced_minus && (SYSTEM_COMMANDS.contains(&command) || command == "let")
}

/// The length of the Mathematica comment `(* ... *)` that the text starts with, if it ends on its line.
pub fn inline_comment(text: &str) -> Option<usize> {
    const LONGEST: usize = 2_000;
    let inside = text.strip_prefix("(*").filter(|inside| !inside.starts_with(')'))?;
    Some(inside[..inside.floor_char_boundary(LONGEST)].lines().next()?.find("*)")? + "(**)".len())
}

pub fn indent(line: &str) -> usize {
    line.chars().take_while(|c| c.is_whitespace() && *c != '\n').count()
}

/// One statement at the start of a text.
pub struct Scanned {
    /// With comments blanked, byte for byte.
    pub code: String,
    pub fault: Option<Fault>,
    /// Whether the text ends before the statement does.
    pub is_unfinished: bool,
    /// Whether it ends within a display of LaTeX.
    pub is_in_display: bool,
    pub has_tex_comment: bool,
}

/// What a display of LaTeX was opened with.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Frame {
    Dollars,
    Brackets,
    Environment,
    /// The three backticks of Markdown.
    Fence,
}

struct Scanner<'a> {
    text: &'a str,
    command: &'static str,
    code: String,
    /// The length of the code without the blanks at its end.
    filled: usize,
    open: Vec<(usize, &'a str)>,
    /// Each with the number of brackets that were open before it.
    frames: Vec<(Frame, usize)>,
    heeds_dollars: bool,
    /// In LaTeX brackets need not match, as in `[0, 1)`, so they are checked only once domains are left out.
    is_latex: bool,
    has_tex_comment: bool,
    fault: Option<Fault>,
}

impl<'a> Scanner<'a> {
    fn new(text: &'a str, heeds_dollars: bool) -> Scanner<'a> {
        Scanner {
            text,
            command: command_word(text).unwrap_or("expression"),
            code: String::new(),
            filled: 0,
            open: Vec::new(),
            frames: Vec::new(),
            heeds_dollars,
            is_latex: false,
            has_tex_comment: false,
            fault: None,
        }
    }

    fn fail(&mut self, fault: Fault) {
        self.fault.get_or_insert(fault);
    }

    fn bracket(&mut self, at: usize) {
        let (bracket, span) = (&self.text[at..=at], at..at + 1);
        if "([{".contains(bracket) {
            self.open.push((at, bracket));
            if self.open.len() > MAX_NESTING && self.frames.is_empty() {
                self.fail(too_deep(span));
            }
            return;
        }
        match self.open.pop().map(|(_, open)| closer(open)) {
            wanted if wanted == Some(bracket) || self.is_latex => {}
            Some(wanted) => self.fail(Fault::at(&span, format!("expected the bracket `{wanted}`, not `{bracket}`"))),
            None => self.fail(Fault::at(&span, format!("this `{bracket}` closes no bracket"))),
        }
    }

    fn close(&mut self, frame: Frame) {
        if let Some((_, depth)) = self.frames.pop_if(|(last, _)| *last == frame) {
            self.open.truncate(depth);
        }
    }

    /// Follows the displays, from what comes after a backslash.
    fn control(&mut self, rest: &str) {
        self.is_latex = true;
        match first_word(rest) {
            _ if self.command == "newcommand" => {}
            "begin" => self.frames.push((Frame::Environment, self.open.len())),
            "end" => self.close(Frame::Environment),
            "right" if rest["right".len()..].trim_start_matches(' ').starts_with('.') => _ = self.open.pop(),
            _ if rest.starts_with('[') && !is_named_character(rest) => {
                self.frames.push((Frame::Brackets, self.open.len()));
            }
            _ if rest.starts_with(']') => self.close(Frame::Brackets),
            _ => {}
        }
    }

    fn dollars(&mut self) {
        match self.frames.last() {
            Some((Frame::Dollars, depth))
                if !self.open[*depth.min(&self.open.len())..].iter().any(|(_, open)| *open == "{") =>
            {
                self.close(Frame::Dollars);
            }
            // Within brackets it is Maple's `x$3`, or stands in a `\text`.
            None if self.open.is_empty() => {
                self.is_latex = true;
                self.frames.extend(self.heeds_dollars.then_some((Frame::Dollars, 0)));
            }
            _ => {}
        }
    }

    fn fence(&mut self) {
        match self.frames.iter().position(|(frame, _)| *frame == Frame::Fence) {
            Some(place) => self.frames.truncate(place),
            None => self.frames.push((Frame::Fence, self.open.len())),
        }
    }

    /// Whether the next line belongs to a formula of LaTeX, which breaks its lines anywhere.
    fn is_typeset_on(&self, next: &str) -> bool {
        const GOING_ON: [&str; 9] = ["quad", "qquad", "cdot", "times", "right", "label", "tag", "nonumber", "end"];
        let code = &self.code[..self.filled];
        let is_equation = SYSTEM_COMMANDS.contains(&self.command) || self.command == "expression";
        let is_inner = next.starts_with(OTHER_OPERATORS) || next.starts_with(MINUSES) || next.starts_with('&');
        let is_macro =
            next.strip_prefix('\\').is_some_and(|rest| rest.starts_with('\\') || GOING_ON.contains(&first_word(rest)));
        is_equation && (is_inner || is_macro) && (self.is_latex || code.contains("_{") || code.contains("^{"))
    }

    /// Reads up to a line end or `;`.
    fn line(&mut self) {
        let (mut quote, mut comment, mut escaped, mut last) = (None, false, false, ' ');
        let (start, is_definition, mut blank_until) = (self.code.len(), self.command == "newcommand", 0);
        let (has_path, sets_system) = (FILE_COMMANDS.contains(&self.command), SYSTEM_COMMANDS.contains(&self.command));
        for (at, c) in self.text[start..].char_indices().map(|(at, c)| (start + at, c)) {
            if c == '(' && quote.is_none() && !comment && !has_path && at >= blank_until {
                blank_until = at + inline_comment(&self.text[at..]).unwrap_or(0);
            }
            if at < blank_until {
                self.code.extend(std::iter::repeat_n(' ', c.len_utf8()));
                continue;
            }
            let plain = quote.is_none() && !comment;
            let is_formula = plain && !has_path;
            let is_typeset = !self.frames.is_empty() || is_definition && !self.open.is_empty();
            let may_comment = self.is_latex || sets_system && last.is_whitespace();
            match c {
                '\n' => break,
                ';' if plain && !escaped && !is_typeset => break,
                '#' if plain && !(is_definition && self.text[at + 1..].starts_with(|c: char| c.is_ascii_digit())) => {
                    comment = true
                }
                '%' if plain && !escaped && may_comment => (comment, self.has_tex_comment) = (true, true),
                _ if QUOTES.contains(&c) && !comment && !is_typeset => quote = quote.xor(Some(at..at + c.len_utf8())),
                _ if plain && c.is_control() && !c.is_whitespace() => {
                    let problem = format!("unexpected control character U+{:04X}", u32::from(c));
                    let advice = "the text may hold colour codes copied from a terminal, or not be text at all";
                    self.fail(Fault::at(&(at..at + c.len_utf8()), format!("{problem}; {advice}")));
                }
                // In text from a program or from Markdown, the backslash may be doubled.
                '\\' if is_formula && (!escaped || ["begin", "end"].contains(&first_word(&self.text[at + 1..]))) => {
                    self.control(&self.text[at + 1..])
                }
                '`' if is_formula && last != '`' && self.text[at..].starts_with("```") => self.fence(),
                '$' if is_formula && !escaped && last != '$' && !is_definition => self.dollars(),
                '∈' if plain => self.is_latex = true,
                '{' | '}' if plain && is_definition && !escaped => self.bracket(at),
                '(' | '[' | '{' | ')' | ']' | '}'
                    if plain && !is_definition && !(escaped && c == ']' && self.open.is_empty()) =>
                {
                    self.bracket(at)
                }
                _ => {}
            }
            (escaped, last) = (c == '\\' && !escaped, c);
            if comment { self.code.extend(std::iter::repeat_n(' ', c.len_utf8())) } else { self.code.push(c) }
        }
        if let length @ 1.. = self.code[start..].trim_end().len() {
            self.filled = start + length;
        }
        if let Some(span) = quote {
            self.fail(Fault::at(&span, "this quotation mark is never closed"));
        }
    }

    fn lists_equations(&self) -> bool {
        SYSTEM_COMMANDS.contains(&self.command) || self.command == "reactions"
    }

    fn goes_on(&self) -> bool {
        let code = &self.code[..self.filled];
        let dangling = (code.ends_with(OTHER_OPERATORS) || code.ends_with(MINUSES)) && !code.ends_with("^*")
            || [",", "\\\\", "\\cdot", "\\times", "&&"].iter().any(|end| code.ends_with(end))
            || ends_with_row_space(code);
        let awaits_equations = self.lists_equations() && self.filled == self.command.len();
        let is_in_block = self.command == "reactions" && reactions::is_in_block(code);
        dangling || awaits_equations || is_in_block || !self.open.is_empty() || !self.frames.is_empty()
    }

    /// Takes the next equation into a system, if one follows. A comma stands for the line end or the `;` before it.
    fn takes_equation(&mut self) -> bool {
        if !self.lists_equations() {
            return false;
        }
        let Some(rest) = self.text.get(self.code.len() + 1..) else { return false };
        let (gap, next) = rest.split_at(rest.len() - rest.trim_start().len());
        let blank_lines = gap.matches('\n').count() - usize::from(self.text[self.code.len()..].starts_with(";\n"));
        let is_near = blank_lines == 0 || ["$", "\\[", "\\begin"].iter().any(|display| next.starts_with(display));
        let is_taken = is_near && is_further_equation(next, self.command);
        if is_taken {
            self.code.extend([",", gap]);
            self.line();
        }
        is_taken
    }

    /// Reads one statement, whose first line has this indent.
    fn statement(&mut self, own_indent: usize) {
        self.line();
        loop {
            let Some(rest) = self.text[self.code.len()..].strip_prefix('\n') else {
                if self.takes_equation() { continue } else { return }
            };
            let next = rest.trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
            let at = self.text.len() - next.len();
            if self.goes_on() || self.is_typeset_on(next) {
                // A forgotten bracket must not swallow the rest of the file.
                let spaced = |name: &str| next[name.len()..].chars().next().is_none_or(char::is_whitespace);
                if command_word(next)
                    .is_some_and(|name| name != "euler" && !LATER_COMMANDS.contains(&name) && spaced(first_word(next)))
                {
                    return;
                }
            } else if self.takes_equation() {
                continue;
            } else if let Some(c) = next.chars().next()
                && (continues(next, self.command) || MINUSES.contains(&c) && indent(rest) > own_indent)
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

/// Whether the line is an equation with no command, and so can only be one more of the system above it. With a plain
/// name on its left it is more likely to lack a `let`.
fn is_further_equation(rest: &str, command: &str) -> bool {
    if command_word(rest).is_some() || rest.starts_with(['#', '%']) {
        return false;
    }
    let code = scan(rest, usize::MAX).code;
    if command == "reactions" {
        return reactions::has_arrow(&code);
    }
    let left = code.split_once(['=', '~']).map_or("", |(left, _)| left).replace("\\[", "");
    left.matches(['(', '[']).count() == left.matches([')', ']']).count()
        && left.nfd().any(|c| "_'\\([/∂′\u{307}\u{308}".contains(c))
}

/// `\\[2mm]`.
fn ends_with_row_space(code: &str) -> bool {
    let Some(inside) = code.strip_suffix(']') else { return false };
    let number = inside.trim_end_matches(|c: char| c.is_ascii_lowercase());
    let start = number.trim_end_matches(|c: char| c.is_ascii_digit() || "-. ".contains(c));
    start.len() < number.len() && inside.len() == number.len() + 2 && start.ends_with("\\\\[")
}

/// The statement that the text starts with, on a line with this indent.
pub fn scan(text: &str, own_indent: usize) -> Scanned {
    let mut scanner = Scanner::new(text, true);
    scanner.statement(own_indent);
    let is_unfinished = scanner.fault.is_none() && scanner.goes_on() && scanner.code.len() == text.len();
    let is_in_display = !scanner.frames.is_empty();
    // A `$` that is never closed holds no lines together.
    if matches!(scanner.frames[..], [(Frame::Dollars, _)]) {
        scanner = Scanner::new(text, false);
        scanner.statement(own_indent);
    }
    if let Some((at, open)) = scanner.open.pop().filter(|_| !scanner.is_latex) {
        scanner
            .fail(Fault::at(&(at..at + 1), format!("this bracket is never closed; a `{}` is missing", closer(open))));
    }
    let Scanner { mut code, fault, has_tex_comment, .. } = scanner;
    code.truncate(code.trim_end().len());
    Scanned { code, fault, is_unfinished, is_in_display, has_tex_comment }
}
