//! What differs between C, Fortran and Julia.

use itertools::Itertools;

use super::routine::Routine;
use crate::algebra::Rational;
use crate::jet::notation::join;
use crate::render::harmless;

/// A statement adds up about so many characters of terms, and a line of Fortran is cut after so many.
const WIDTH: usize = 90;

/// A language that monitors are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    C,
    Fortran,
    Julia,
}

/// A text in pieces of about `WIDTH` characters, which end only where `may_end` allows.
fn pieces(text: &str, may_end: impl Fn(&str, &str) -> bool) -> Vec<&str> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    for (at, _) in text.char_indices() {
        if at - start >= WIDTH && may_end(&text[..at], &text[at..]) {
            pieces.push(&text[std::mem::replace(&mut start, at)..at]);
        }
    }
    pieces.into_iter().chain([&text[start..]]).collect()
}

impl Target {
    /// The words that no argument may be called, in any of the languages.
    pub(super) const RESERVED: &str = "auto break case char const continue default do double else enum extern float \
        for goto if inline int long register restrict return short signed sizeof static struct switch typedef union \
        unsigned void volatile while asm bool true false typeof linux unix nan infinity m_e m_pi \
        pow fabs fmod abs sqrt exp log \
        sin cos tan sinh cosh tanh asin atan asinh atanh nint real64 baremodule begin catch elseif end export finally \
        function global import in isa let local macro module quote try using where";

    pub(super) fn number(self, decimal: &str) -> String {
        if self == Target::Fortran { format!("{decimal}d0") } else { decimal.into() }
    }

    /// A whole exponent, in the form in which the base may be negative.
    pub(super) fn whole_exponent(self, size: &Rational) -> String {
        if self == Target::C { format!("{size}.0") } else { size.to_string() }
    }

    pub(super) fn power(self, base: &str, exponent: &str) -> String {
        match self {
            Target::C => format!("pow({base}, {exponent})"),
            Target::Fortran => format!("({base}**({exponent}))"),
            Target::Julia => format!("({base}^({exponent}))"),
        }
    }

    /// The sign `(-1)^n`. Fortran allows a negative base only with an integer above it.
    pub(super) fn alternating(self, index: &str) -> String {
        let index = if self == Target::Fortran { format!("nint({index})") } else { index.into() };
        self.power(&format!("(-{})", self.number("1.0")), &index)
    }

    pub(super) fn modulus(self, argument: &str) -> String {
        format!("{}({argument})", if self == Target::C { "fabs" } else { "abs" })
    }

    /// Nothing in the text can end the comment, or continue it into the next line.
    pub(super) fn comment(self, text: &str) -> String {
        let line = |line: &str| match self {
            Target::C => format!("/* {} */\n", line.replace("*/", "* /").replace("/*", "/ *").replace("??", "? ?")),
            Target::Fortran => format!("! {line}\n"),
            Target::Julia => format!("# {line}\n"),
        };
        let text = harmless(text);
        text.lines()
            .flat_map(|long| pieces(long, |before, _| before.ends_with(' ')))
            .map(str::trim_end)
            .map(line)
            .collect()
    }

    fn statement(self, text: &str) -> String {
        let after_operator = |before: &str, after: &str| {
            before.ends_with([' ', '/', '(']) || before.ends_with('*') && !after.starts_with('*')
        };
        match self {
            Target::C => format!("    {text};\n"),
            Target::Fortran => format!("    {}\n", pieces(text, after_operator).join("&\n        ")),
            Target::Julia => format!("    {text}\n"),
        }
    }

    /// The statements that add up the terms, a line of them at a time.
    fn sums(Routine { terms, total, .. }: &Routine) -> Vec<String> {
        let mut lines: Vec<Vec<(bool, String)>> = vec![Vec::new()];
        for term in terms {
            let length: usize = lines[lines.len() - 1].iter().map(|(_, text)| text.len() + 3).sum();
            if length > 0 && length + term.1.len() > WIDTH {
                lines.push(vec![(false, total.clone())]);
            }
            lines.last_mut().into_iter().for_each(|line| line.push(term.clone()));
        }
        lines.into_iter().map(|line| format!("{total} = {}", join(line))).collect()
    }

    pub(super) fn function(self, routine: &Routine) -> String {
        let Routine { name, arguments, locals, total, .. } = routine;
        let explained = |(name, meaning): &(String, String)| {
            if name == meaning { name.clone() } else { format!("{name} is {meaning}") }
        };
        let list = if arguments.is_empty() { "none".into() } else { arguments.iter().map(explained).join(", ") };
        let names = arguments.iter().map(|(name, _)| name).join(", ");
        let mut steps =
            locals.iter().map(|(name, value)| format!("{name} = {value}")).chain(Target::sums(routine)).collect_vec();
        let (head, foot) = match self {
            Target::C => {
                steps.iter_mut().take(locals.len() + 1).for_each(|step| step.insert_str(0, "double "));
                steps.push(format!("return {total}"));
                let typed = if arguments.is_empty() {
                    "void".into()
                } else {
                    format!("double {}", names.replace(", ", ", double "))
                };
                (format!("double {name}({typed})\n{{\n"), "}\n".to_owned())
            }
            Target::Fortran => {
                let given = arguments.iter().map(|(name, _)| format!("real(real64), intent(in) :: {name}"));
                let own =
                    locals.iter().map(|(name, _)| name).chain([total]).map(|name| format!("real(real64) :: {name}"));
                steps.splice(..0, given.chain(own));
                let head = self.statement(&format!("elemental function {name}({names}) result({total})"));
                (head.trim_start().to_owned(), format!("end function {name}\n"))
            }
            Target::Julia => {
                steps.push(format!("return {total}"));
                (format!("function {name}({names})\n"), "end\n".to_owned())
            }
        };
        let body = steps.iter().map(|step| self.statement(step)).join("");
        format!("{}{head}{body}{foot}", self.comment(&format!("Arguments: {list}.")))
    }

    pub(super) fn file(self, head: &str, body: &str) -> String {
        match self {
            Target::C => format!("{head}\n#include <math.h>\n{body}"),
            Target::Fortran => format!(
                "{head}\nmodule conslaw_monitors\nuse, intrinsic :: iso_fortran_env, only: real64\nimplicit none\n\
                 contains\n{body}\nend module conslaw_monitors\n"
            ),
            Target::Julia => format!("{head}{body}"),
        }
    }
}
