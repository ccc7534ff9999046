//! An expression as straight-line code.
//!
//! The printer of expressions is run with a notation that returns a mark for each subexpression, and the same mark for
//! the same text. What is used more than once becomes a local variable, and the rest is written in its place.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Target;
use crate::algebra::{Rational, Symbol};
use crate::jet::notation::{InputNotation, Notation, Signed};
use crate::jet::{Function, Var};
use crate::results::NamedValue;

/// Stands before and after the number of a subexpression.
const MARK: char = '\u{1}';
/// Whole powers up to this one are multiplied out.
const MOST_MULTIPLIED: i64 = 64;
const LONGEST_NAME: usize = 50;

/// A function of real numbers.
pub struct Routine {
    pub name: String,
    /// The name of each argument, and what it stands for.
    pub arguments: Vec<(String, String)>,
    /// The name and the value of each local variable, in the order in which they are needed.
    pub locals: Vec<(String, String)>,
    /// The terms of its value, and a free name for their sum.
    pub terms: Vec<Signed>,
    pub total: String,
}

/// What an argument is, in the order in which they are listed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Unknown(Symbol, crate::jet::Orders),
    Variable(Var),
    Parameter(Symbol),
    /// The value of an arbitrary function or of an integral, which the caller works out.
    Value(usize),
}

enum Node {
    Argument {
        role: Role,
        name: String,
        meaning: String,
    },
    /// Code in which marks stand for other nodes. It `is_product` if it needs brackets below a line.
    Code {
        text: String,
        meaning: String,
        is_product: bool,
    },
}

struct Sharing {
    target: Target,
    nodes: RefCell<Vec<Node>>,
    places: RefCell<FxHashMap<String, usize>>,
    is_complex: Cell<bool>,
}

/// The text with each mark replaced.
fn with_marks(text: &str, mut replace: impl FnMut(usize) -> String) -> String {
    let piece = |(place, piece): (usize, &str)| {
        piece.parse().ok().filter(|_| place % 2 == 1).map_or(piece.into(), &mut replace)
    };
    text.split(MARK).enumerate().map(piece).collect()
}

fn marks(text: &str) -> impl Iterator<Item = usize> {
    text.split(MARK).skip(1).step_by(2).filter_map(|number| number.parse().ok())
}

impl Sharing {
    fn mark(&self, key: String, node: impl FnOnce() -> Node) -> String {
        let known = self.places.borrow().get(&key).copied();
        let place = known.unwrap_or_else(|| {
            let node = node();
            self.nodes.borrow_mut().push(node);
            self.nodes.borrow().len() - 1
        });
        self.places.borrow_mut().insert(key, place);
        format!("{MARK}{place}{MARK}")
    }

    /// What a text stands for, in the input notation.
    fn meaning(&self, text: &str) -> String {
        with_marks(text, |place| match &self.nodes.borrow()[place] {
            Node::Argument { meaning, .. } => meaning.clone(),
            Node::Code { meaning, .. } => self.meaning(meaning),
        })
    }

    fn argument(&self, role: Role, name: String, meaning: String) -> String {
        self.mark(format!("argument {meaning}"), || Node::Argument { role, name, meaning })
    }

    fn value(&self, name: String, meaning: &str) -> String {
        let place = self.nodes.borrow().len();
        self.argument(Role::Value(place), name, self.meaning(meaning))
    }

    fn code(&self, text: String, meaning: String) -> String {
        self.mark(text.clone(), || Node::Code { text, meaning, is_product: false })
    }

    fn times(&self, left: &str, right: &str) -> String {
        let text = format!("{left}*{right}");
        self.mark(text.clone(), || Node::Code { meaning: text.clone(), text, is_product: true })
    }

    /// A positive whole power, by repeated squaring.
    fn multiplied(&self, base: &str, count: i64) -> String {
        match count {
            1 => base.into(),
            _ if count % 2 == 1 => self.times(&self.multiplied(base, count - 1), base),
            _ => {
                let half = self.multiplied(base, count / 2);
                self.times(&half, &half)
            }
        }
    }

    fn divisor(&self, text: String) -> String {
        let is_product =
            marks(&text).any(|place| matches!(self.nodes.borrow()[place], Node::Code { is_product: true, .. }));
        if is_product { format!("({text})") } else { text }
    }
}

impl Notation for Sharing {
    fn symbol(&self, symbol: Symbol) -> String {
        self.is_complex.set(self.is_complex.get() || symbol.is_imaginary());
        self.argument(Role::Parameter(symbol), symbol.to_string(), symbol.to_string())
    }

    fn pi(&self) -> String {
        self.code(self.target.number("3.14159265358979323846"), "pi".into())
    }

    fn var(&self, var: Var) -> String {
        let shifts =
            var.orders.shifts().map(|(index, by)| format!("_{index}{}{}", if by > 0 { 'p' } else { 'm' }, by.abs()));
        let plain = var.unshifted().to_string().replace(['{', '}'], "").replace(',', "_");
        let role = if var.is_field() { Role::Unknown(var.name, var.orders) } else { Role::Variable(var) };
        self.argument(role, plain + &shifts.collect::<String>(), var.to_string())
    }

    fn number(&self, digits: String) -> String {
        self.code(self.target.number(&format!("{digits}.0")), digits)
    }

    fn power(&self, base: String, exponent: &Rational) -> String {
        match exponent.to_integer().filter(|count| (1..=MOST_MULTIPLIED).contains(&count.abs())) {
            Some(count) if count > 0 => self.multiplied(&base, count),
            Some(count) => self.bracket(self.quotient(&[self.number("1".into())], &[self.multiplied(&base, -count)])),
            None => {
                let [above, below] =
                    [exponent.abs().numerator(), exponent.denominator()].map(|part| self.number(part.to_string()));
                let sign = if exponent.is_negative() { "-" } else { "" };
                let size = if exponent.is_integer() {
                    self.target.whole_exponent(&exponent.abs())
                } else {
                    format!("{above}/{below}")
                };
                self.code(self.target.power(&base, &format!("{sign}{size}")), InputNotation.power(base, exponent))
            }
        }
    }

    fn symbolic_power(&self, base: String, exponent: String, bare: bool) -> String {
        let text = match self.meaning(&base).as_str() {
            "(-1)" => self.target.alternating(&exponent),
            _ => self.target.power(&base, &exponent),
        };
        self.code(text, InputNotation.symbolic_power(base, exponent, bare))
    }

    fn sqrt(&self, radicand: String) -> String {
        self.code(format!("sqrt({radicand})"), InputNotation.sqrt(radicand))
    }

    fn modulus(&self, argument: String) -> String {
        self.code(self.target.modulus(&argument), InputNotation.modulus(argument))
    }

    fn call(&self, function: Function, argument: String) -> String {
        let text = InputNotation.call(function, argument);
        self.code(text.clone(), text)
    }

    fn applied(&self, name: Symbol, orders: &[u32], arguments: &[String]) -> String {
        let label = if orders.iter().all(|order| *order == 0) {
            String::new()
        } else {
            format!("_d{}", orders.iter().join(""))
        };
        self.value(format!("{name}{label}"), &InputNotation.applied(name, orders, arguments))
    }

    fn integral(&self, integrand: String, var: Var) -> String {
        self.value("integral".into(), &InputNotation.integral(integrand, var))
    }

    fn bracket(&self, sum: String) -> String {
        self.code(format!("({sum})"), format!("({sum})"))
    }

    /// The variables come last in a term, so terms that differ in their constants share the product of those.
    fn product(&self, factors: &[String]) -> String {
        factors.iter().cloned().rev().reduce(|product, factor| self.times(&factor, &product)).unwrap_or_default()
    }

    fn quotient(&self, above: &[String], below: &[String]) -> String {
        format!("{}/{}", self.product(above), self.divisor(self.product(below)))
    }
}

/// Hands out names that differ even if the case of letters is ignored, as it is in Fortran.
struct Names(BTreeSet<String>);

impl Names {
    fn fresh(&mut self, wanted: &str) -> String {
        let stem = &wanted[..wanted.len().min(LONGEST_NAME)];
        let mut choices = [stem.to_owned()].into_iter().chain((2..).map(|number| format!("{stem}_{number}")));
        choices.find(|name| self.0.insert(name.to_lowercase())).unwrap_or_default()
    }
}

impl Routine {
    /// `None` if the value is written with the imaginary unit.
    pub fn new(target: Target, NamedValue { name, value }: &NamedValue) -> Option<Routine> {
        let sharing =
            Sharing { target, nodes: RefCell::default(), places: RefCell::default(), is_complex: Cell::new(false) };
        let mut terms = value.written(&sharing).collect_vec();
        terms.extend(terms.is_empty().then(|| (false, sharing.number("0".into()))));
        let nodes = Some(sharing.nodes.take()).filter(|_| !sharing.is_complex.get())?;
        // A node uses only earlier ones, so one pass from the end counts the uses of those that are needed.
        let mut uses = vec![0_usize; nodes.len()];
        terms.iter().flat_map(|(_, text)| marks(text)).for_each(|place| uses[place] += 1);
        for (place, node) in nodes.iter().enumerate().rev() {
            if let (Node::Code { text, .. }, 1..) = (node, uses[place]) {
                marks(text).for_each(|inner| uses[inner] += 1);
            }
        }
        let mut names = Names(Target::RESERVED.split(' ').chain([name.as_str()]).map(str::to_lowercase).collect());
        let (mut texts, mut arguments, mut locals) = (vec![String::new(); nodes.len()], Vec::new(), Vec::new());
        let used = nodes.iter().enumerate().filter(|(place, _)| uses[*place] > 0);
        let listed = used.clone().filter_map(|(place, node)| match node {
            Node::Argument { role, name, meaning } => Some((role, place, name, meaning)),
            Node::Code { .. } => None,
        });
        for (_, place, name, meaning) in listed.sorted() {
            texts[place] = names.fresh(name);
            arguments.push((texts[place].clone(), meaning.clone()));
        }
        for (place, node) in used {
            let Node::Code { text, .. } = node else { continue };
            let code = with_marks(text, |inner| texts[inner].clone());
            let is_shared = uses[place] > 1 && marks(text).next().is_some();
            texts[place] = if is_shared { names.fresh(&format!("s{}", locals.len() + 1)) } else { code.clone() };
            locals.extend(is_shared.then(|| (texts[place].clone(), code)));
        }
        terms.iter_mut().for_each(|(_, text)| *text = with_marks(text, |inner| texts[inner].clone()));
        Some(Routine { name: name.clone(), arguments, locals, terms, total: names.fresh("total") })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jet::notation::join;
    use crate::testing::expr;

    fn routine(text: &str) -> Routine {
        Routine::new(Target::C, &NamedValue { name: "rho1".into(), value: expr(text) }).unwrap()
    }

    #[test]
    fn what_is_used_twice_is_worked_out_once() {
        let Routine { locals, terms, .. } = routine("u^4*exp(v) + a*u^2*exp(v)/3");
        assert_eq!(
            locals.iter().map(|(name, code)| format!("{name} = {code}")).sorted().join("; "),
            "s1 = u*u; s2 = exp(v)"
        );
        assert_eq!(join(terms), "a*s1*s2/3.0 + s1*s1*s2");
    }

    #[test]
    fn names_differ_in_every_language() {
        let Routine { arguments, .. } = routine("param double, U, s1; U*u[n-1]*double*s1*f(u[n+1]^2)");
        assert_eq!(arguments.iter().map(|(name, _)| name).join(" "), "u_nm1 U double_2 s1 f");
        assert_eq!(arguments[4].1, "f(u[n+1]*u[n+1])");
    }
}
