//! Results as code for SymPy, Mathematica and Maple. Each file defines the lists `results` and `laws`, and
//! with symmetries also `symmetries`, `commutators` and `operators`.
//!
//! The Mathematica and Maple files are tested by their text only. The SymPy file is run, and ends with `confirm.py`.
//! That confirms a claim by expansion or, with roots of sums and symbolic powers, by its value to 40 digits at three
//! points. With constraints, the balance must be a combination of them and their derivatives, to 40 digits at one
//! point. Multipliers times equations must be a divergence, and give the same law up to a trivial one.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::harmless;
use crate::algebra::{Rational, Symbol};
use crate::jet::notation::{InputNotation, Notation, join};
use crate::jet::{Axis, Expr, Function, Grid, Orders, Var};
use crate::results::{Answer, Export, NamedValue, Record};
use crate::runtime::Context;
use crate::syntax::is_greek;

const LISTS: [&str; 5] = ["results", "laws", "symmetries", "commutators", "operators"];
/// A sum with more terms gets a line for each.
const ONE_LINE: usize = 6;
/// Python refuses a longer number in its source, and converts one from or to text only once that limit is lifted.
const PYTHON_DIGITS: usize = 4_300;
const LONG_NUMBER: &str = "sp.Integer(\"";
const ALLOW_LONG_NUMBERS: &str =
    "import sys\n\nif hasattr(sys, \"set_int_max_str_digits\"):\n    sys.set_int_max_str_digits(0)\n\n";

/// An algebra system that results can be exported to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    SymPy,
    Mathematica,
    Maple,
}

/// The notation of one language, for unknowns that depend on given variables.
#[derive(Clone)]
pub(super) struct Dialect {
    pub language: Language,
    /// The variables on which the unknowns depend.
    axes: Vec<Axis>,
    /// The variables of the enclosing integrals, outermost first, which are written as dummies.
    bound: Vec<Var>,
}

impl Notation for Dialect {
    /// A name that the language might have taken gets a character that no name of ours can hold.
    fn symbol(&self, symbol: Symbol) -> String {
        let name = symbol.name();
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_word = stem.len() > 1 && !is_greek(stem) && !stem.ends_with("bar") || name.contains('_');
        let is_capital = name.starts_with(|c: char| c.is_ascii_uppercase());
        match self.language {
            Language::SymPy if symbol.is_imaginary() => "sp.I".into(),
            _ if symbol.is_imaginary() => "I".into(),
            Language::SymPy if is_word || name == "lambda" => format!("{name}_"),
            // There an underscore makes a pattern.
            Language::Mathematica if name.contains('_') => format!("v${}", name.replace('_', "$")),
            Language::Mathematica if is_capital || LISTS.contains(&name) => {
                format!("v${name}")
            }
            Language::Maple if is_capital || is_word || name == "gamma" => format!("{name}_"),
            _ => name.into(),
        }
    }

    fn pi(&self) -> String {
        if self.language == Language::SymPy { "sp.pi" } else { "Pi" }.into()
    }

    fn var(&self, var: Var) -> String {
        if let Some(depth) = self.bound.iter().rposition(|bound| *bound == var) {
            return self.dummy(depth);
        }
        let (name, axes) = (self.symbol(var.name), self.axes_at(var.orders));
        let name =
            if self.language == Language::SymPy && var.is_shifted() { format!("{name}.func({axes})") } else { name };
        let counts = |form: fn(String, u32) -> String| {
            var.orders.counts().map(|(axis, n)| form(self.symbol(axis.symbol()), n)).join(", ")
        };
        match (self.language, var.orders.total() == 0) {
            _ if !var.is_field() => name,
            (Language::SymPy, true) => name,
            (Language::SymPy, false) => format!("{name}.diff({})", counts(|axis, n| format!("{axis}, {n}"))),
            (Language::Mathematica, true) => format!("{name}[{axes}]"),
            (Language::Mathematica, false) => {
                format!("D[{name}[{axes}], {}]", counts(|axis, n| format!("{{{axis}, {n}}}")))
            }
            (Language::Maple, true) => format!("{name}({axes})"),
            (Language::Maple, false) => format!("diff({name}({axes}), {})", counts(|axis, n| format!("{axis}${n}"))),
        }
    }

    fn number(&self, digits: String) -> String {
        if self.language == Language::SymPy && digits.len() > PYTHON_DIGITS {
            format!("{LONG_NUMBER}{digits}\")")
        } else {
            digits
        }
    }

    fn power(&self, base: String, exponent: &Rational) -> String {
        match self.language {
            Language::SymPy if exponent.is_integer() => format!("{base}**{exponent}"),
            Language::SymPy => format!("{base}**sp.Rational({}, {})", exponent.numerator(), exponent.denominator()),
            _ => InputNotation.power(base, exponent),
        }
    }

    fn call(&self, function: Function, argument: String) -> String {
        let name = function.name();
        let (is_inverse, plain) = (function.inverted().is_some(), function.inverted().unwrap_or(name));
        match self.language {
            Language::SymPy => format!("sp.{name}({argument})"),
            Language::Mathematica => format!(
                "{}{}{}[{argument}]",
                if is_inverse { "Arc" } else { "" },
                plain[..1].to_uppercase(),
                &plain[1..]
            ),
            Language::Maple => format!("{}{plain}({argument})", if is_inverse { "arc" } else { "" }),
        }
    }

    fn symbolic_power(&self, base: String, exponent: String, _: bool) -> String {
        format!("{base}{}({exponent})", if self.language == Language::SymPy { "**" } else { "^" })
    }

    fn sqrt(&self, radicand: String) -> String {
        match self.language {
            Language::SymPy => format!("sp.sqrt({radicand})"),
            Language::Mathematica => format!("Sqrt[{radicand}]"),
            Language::Maple => InputNotation.sqrt(radicand),
        }
    }

    /// Writes a root, since these systems cannot differentiate the modulus of what they do not know to be real.
    fn modulus(&self, argument: String) -> String {
        self.sqrt(self.power(self.bracket(argument), &2.into()))
    }

    fn applied(&self, name: Symbol, orders: &[u32], arguments: &[String]) -> String {
        let (function, list, arguments) = (self.symbol(name), orders.iter().join(", "), arguments.join(", "));
        let is_underived = orders.iter().all(|order| *order == 0);
        let places =
            orders.iter().zip(1..).filter(|(order, _)| **order > 0).map(|(order, place)| format!("{place}${order}"));
        match self.language {
            Language::SymPy => format!("arbitrary(\"{name}\", {list})({arguments})"),
            Language::Mathematica if is_underived => format!("{function}[{arguments}]"),
            Language::Mathematica => format!("Derivative[{list}][{function}][{arguments}]"),
            Language::Maple if is_underived => format!("{function}({arguments})"),
            Language::Maple => format!("D[{}]({function})({arguments})", places.format(", ")),
        }
    }

    /// The other variables are held fixed. But Maple would also substitute for `u` inside its derivatives, and both it
    /// and Mathematica would let `u` vary with `x`. In SymPy, `antiderivative` sees to this.
    fn under_integral(&self, var: Var) -> Option<Box<dyn Notation>> {
        let bound = [&self.bound[..], &[var]].concat();
        self.needs_dummy(var).then(|| Box::new(Dialect { bound, ..self.clone() }) as _)
    }

    fn integral(&self, integrand: String, var: Var) -> String {
        let (needs_dummy, dummy, var) = (self.needs_dummy(var), self.dummy(self.bound.len()), self.var(var));
        match self.language {
            Language::SymPy => format!("antiderivative({integrand}, {var})"),
            Language::Mathematica if needs_dummy => format!("Integrate[{integrand}, {{{dummy}, s$0, {var}}}]"),
            Language::Mathematica => format!("Integrate[{integrand}, {var}]"),
            Language::Maple => format!("Intat({integrand}, {dummy} = {var})"),
        }
    }

    /// Python would divide two integers into a float.
    fn quotient(&self, above: &[String], below: &[String]) -> String {
        match above {
            [number] if self.language == Language::SymPy && number.bytes().all(|c| c.is_ascii_digit()) => {
                InputNotation.quotient(&[format!("sp.Integer({number})")], below)
            }
            _ => InputNotation.quotient(above, below),
        }
    }
}

impl Dialect {
    fn new(language: Language, axes: Vec<Axis>) -> Dialect {
        Dialect { language, axes, bound: Vec::new() }
    }

    fn needs_dummy(&self, var: Var) -> bool {
        self.language == Language::Maple || self.language == Language::Mathematica && !var.is_field()
    }

    fn dummy(&self, depth: usize) -> String {
        format!("{}{}", if self.language == Language::Maple { "_s" } else { "s$" }, depth + 1)
    }

    /// The arguments of an unknown, which on a lattice is at this site.
    fn axes_at(&self, site: Orders) -> String {
        let argument = |axis: &Axis| match (self.symbol(axis.symbol()), site.offset(*axis)) {
            (name, 0) => name,
            (index, by) => format!("{index} {} {}", if by > 0 { '+' } else { '-' }, by.abs()),
        };
        self.axes.iter().map(argument).join(", ")
    }

    pub fn expr(&self, expr: &Expr) -> String {
        if expr.len() <= ONE_LINE {
            return expr.in_notation(self);
        }
        let terms = expr.written(self).map(|term| join([term]));
        match self.language {
            // A long chain of `+` overflows Python's compiler.
            Language::SymPy => format!("sp.Add(\n        {},\n    )", terms.format(",\n        ")),
            _ => format!("(\n      {})", terms.format(" +\n      ").to_string().replace("+\n      -", "-\n      ")),
        }
    }

    pub fn list(&self, items: impl IntoIterator<Item = String>) -> String {
        let items = items.into_iter().join(", ");
        if self.language == Language::Mathematica { format!("{{{items}}}") } else { format!("[{items}]") }
    }

    pub fn exprs<'a>(&self, exprs: impl IntoIterator<Item = &'a Expr>) -> String {
        self.list(exprs.into_iter().map(|expr| self.expr(expr)))
    }

    fn entry(&self, key: &str, value: &str) -> String {
        format!("{key}{}{value}", [": ", " -> ", " = "][self.language as usize])
    }

    /// A dictionary, or a list of rules.
    pub fn map(&self, entries: impl IntoIterator<Item = (String, String)>) -> String {
        let entries = entries.into_iter().map(|(key, value)| self.entry(&key, &value));
        if self.language == Language::SymPy { format!("{{{}}}", entries.format(", ")) } else { self.list(entries) }
    }

    /// The statement that adds an entry with these fields to the named list.
    pub fn append(&self, list: &str, fields: &[(&str, String)]) -> String {
        let body = fields.iter().map(|(key, value)| self.entry(&format!("\"{key}\""), value)).join(",\n    ");
        match self.language {
            Language::SymPy => format!("{list}.append({{\n    {body},\n}})\n"),
            Language::Mathematica => format!("AppendTo[{list}, <|\n    {body}\n|>];\n"),
            Language::Maple => format!("{list} := [op({list}), table([\n    {body}\n])]:\n"),
        }
    }

    /// The statements that add a named value to `results`.
    fn result(&self, name: &str, value: &Expr) -> String {
        let fields = [("name", format!("\"{name}\"")), ("value", self.expr(value))];
        self.declarations(&[value]) + &self.append("results", &fields)
    }

    /// Declares the names in the expressions, which only SymPy needs. That is done for each result, since a name can be
    /// an unknown in one and a constant in the next.
    pub fn declarations(&self, exprs: &[&Expr]) -> String {
        let fields: BTreeSet<Symbol> = exprs.iter().flat_map(|expr| expr.fields()).collect();
        let constants: BTreeSet<Symbol> = exprs.iter().flat_map(|expr| expr.parameters()).collect();
        let field =
            |name: Symbol| format!("{} = sp.Function(\"{name}\")({})\n", self.symbol(name), self.axes_at(Orders::ZERO));
        let constant = |name: Symbol| {
            let domain = if name.grid().is_some() { ", integer=True" } else { "" };
            format!("{} = sp.Symbol(\"{name}\"{domain})\n", self.symbol(name))
        };
        // An unknown may have taken the name of a variable, so the variables come anew each time.
        let axes = self.axes.iter().copied().chain(exprs.iter().flat_map(|expr| expr.explicit_axes())).unique();
        let all = (axes.map(|axis| constant(axis.symbol())))
            .chain(fields.into_iter().map(field))
            .chain(constants.into_iter().filter(|name| !name.is_imaginary()).map(constant));
        all.filter(|_| self.language == Language::SymPy).collect()
    }
}

impl Language {
    /// Nothing in the text can end the comment or continue it into the next line.
    fn comment(self, text: &str) -> String {
        let line = |line: &str| match self {
            Language::Mathematica => {
                format!("(* {} *)\n", line.replace("(*", "( *").replace("*)", "* )").replace('\\', "\\\\"))
            }
            _ => format!("# {}\n", line.trim_end_matches(['\\', ' '])),
        };
        harmless(text).lines().map(line).collect()
    }

    /// A whole session as a file that defines its results in this language.
    pub fn file(self, records: &[Record], mark: &str, context: &Context) -> String {
        let mut head = self.comment(mark);
        head += &self.comment("Each entry of `laws` satisfies D_t density + Div flux = 0 where its conditions vanish.");
        if records.iter().any(|record| matches!(*record.reply.answer, Answer::Balance(_))) {
            head += &self.comment("An entry with a source has that in place of 0.");
        }
        if records.iter().any(|record| record.reply.lattice.is_some()) {
            head += &self.comment("On a lattice, Div flux is the flux at n + 1 less the flux at n.");
        }
        if records.iter().filter_map(|record| record.reply.lattice.as_ref()).any(|it| it.grid != Grid::CHAIN) {
            head += &self
                .comment("On a scheme, each index has such a difference, and their sum is multipliers . equations.");
        }
        let mut text = String::new();
        if self == Language::SymPy {
            text += "import sympy as sp\nfrom sympy.core.function import AppliedUndef\n\n\
                     x, y, z, t = sp.symbols(\"x y z t\")\n";
        }
        let is_symmetry = |export: &Export| matches!(export, Export::Symmetry(..) | Export::Operator(..));
        let exports = records.iter().map(|record| record.reply.answer.exports()).collect_vec();
        let has_symmetries = exports.iter().flatten().any(is_symmetry);
        text.extend(LISTS[..if has_symmetries { LISTS.len() } else { 2 }].iter().map(|list| match self {
            Language::SymPy => format!("{list}: list[dict] = []\n"),
            Language::Mathematica => format!("{list} = {{}};\n"),
            Language::Maple => format!("{list} := []:\n"),
        }));
        let mut earlier_symmetries = 0;
        for (record, exports) in records.iter().zip(&exports).filter(|(_, exports)| !exports.is_empty()) {
            text.push('\n');
            text.extend(record.comments.iter().map(|comment| self.comment(comment.trim_start_matches('#').trim())));
            text += &self.comment(&format!("> {}", record.text));
            text.extend(record.reply.notes.iter().map(|note| self.comment(&format!("Note: {note}"))));
            text.extend(exports.iter().take_while(|_| !context.is_stopped()).map(|export| match export {
                Export::Law(system, law) => Dialect::new(self, system.axes()).law(system, law),
                Export::Balance(system, balance) => Dialect::new(self, system.axes()).balance(system, balance),
                Export::Symmetry(system, symmetry) => Dialect::new(self, system.axes()).symmetry(system, symmetry),
                Export::Commutator(system, case, commutator) => {
                    Dialect::new(self, system.axes()).commutator(system, case, commutator, earlier_symmetries)
                }
                Export::Operator(system, operator) => Dialect::new(self, system.axes()).operator(system, operator),
                Export::Value(NamedValue { name, value }) => {
                    let names = &value.fields() | &value.parameters();
                    let spare = record.reply.variables.iter().copied().filter(|axis| !names.contains(&axis.spelling()));
                    Dialect::new(self, spare.pad_using(1, |_| Axis::T).collect()).result(name, value)
                }
                Export::ValueIn(axes, NamedValue { name, value }) => {
                    Dialect::new(self, axes.iter().copied().pad_using(1, |_| Axis::T).collect()).result(name, value)
                }
            }));
            earlier_symmetries += exports.iter().filter(|export| matches!(export, Export::Symmetry(..))).count();
        }
        if self == Language::SymPy {
            if text.contains("arbitrary(") || text.contains("antiderivative(") {
                text = text.replacen("\nx, y, z, t =", &format!("\n{}x, y, z, t =", include_str!("functions.py")), 1);
            }
            head += if text.contains(LONG_NUMBER) { ALLOW_LONG_NUMBERS } else { "" };
            text += include_str!("confirm.py");
            text += if has_symmetries { include_str!("confirm_symmetries.py") } else { "" };
        }
        head + &text
    }
}
