//! A bracket that is read as a factor. If it may hold arguments instead, it is noted or refused.

use itertools::Itertools;

use super::Piece;
use super::arguments::declare_function;
use crate::algebra::Symbol;
use crate::session::reading::premises::{is_step, is_word, stem};
use crate::session::reading::roles::{Role, Roles, is_suggestive};
use crate::session::reading::uses::Argument;
use crate::syntax::formula::{Base, Bracket, Factor, Mark, MarkKind, Term, hull};
use crate::syntax::{FUNCTIONS, Formula, Joint, LATER_FUNCTIONS, Notation, Parsed, is_greek, nearest};

/// Letters that often stand for a coefficient, but also for a step function, a pressure or a potential.
const FUNCTION_LETTERS: [&str; 11] = ["H", "P", "U", "W", "p", "Theta", "theta", "Phi", "phi", "varphi", "psi"];

/// What a bracket holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    List,
    Number,
    /// One name: `(u)`, `(t)`.
    Name(Symbol),
    /// One derivative: `(u_x)`.
    Derivative,
    /// A product or a derivative of vectors.
    Vector,
    /// Anything else with an unknown.
    Varying,
    /// A point such as `(x - c*t)`, `(-x)` or `(x^2)`.
    Point,
    /// A site of a lattice: `(n + 1)`.
    Site,
    /// Constants, or a profile such as `(1 + x^2)`.
    Fixed,
}

/// A bracket that is read as a factor, and the piece before it.
struct Pair<'p> {
    left: &'p Piece<'p>,
    right: &'p Piece<'p>,
    inside: &'p Formula,
    content: Content,
    roles: &'p Roles<'p>,
}

enum Reading {
    Product,
    /// A product is likely, but a function's value is possible.
    Guess,
    /// With what else it may be, and the way to write that.
    Refused(String),
}

use Reading::{Guess, Product, Refused};

fn content(items: &[Formula], roles: &Roles) -> Content {
    let [inside] = items else { return Content::List };
    let (terms, is_axis) = (&inside.bare().terms, |name: Symbol| roles.axis(name).is_some());
    let is_linear = |term: &Term| {
        let placed =
            term.factors.iter().filter(|factor| factor.holds(&|part| part.name().is_some_and(is_axis))).exactly_one();
        placed.is_ok_and(|factor| factor.joint != Joint::Over && factor.name().is_some() && factor.marks.is_empty())
    };
    let is_index =
        |term: &Term| matches!(&term.factors[..], [only] if only.word().is_some_and(|word| ["n", "j"].contains(&word)));
    let is_number = |term: &Term| matches!(&term.factors[..], [only] if matches!(only.base, Base::Number(_)));
    match Argument::of(inside) {
        _ if inside.base().is_some_and(|base| matches!(base, Base::Group(..))) => Content::List,
        Argument::Number if inside.base().is_some() => Content::Number,
        Argument::Name(name) if roles.role(name) == Role::Function => Content::Varying,
        Argument::Name(name) => Content::Name(name),
        Argument::Derivative(_) => Content::Derivative,
        Argument::Vector => Content::Vector,
        _ if inside.has_name(&|name| roles.is_varying(name)) => Content::Varying,
        _ if terms.len() == 1 && inside.has_name(&is_axis) || terms.len() > 1 && terms.iter().any(is_linear) => {
            Content::Point
        }
        _ if matches!(&terms[..], [index, number] if is_index(index) && is_number(number)) => Content::Site,
        _ => Content::Fixed,
    }
}

/// `(2a)` and `(3.1b)`.
fn is_label(text: &str) -> bool {
    let number = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let number = number.map(|rest| rest.strip_suffix(|c: char| ('a'..='h').contains(&c)).unwrap_or(rest));
    number.is_some_and(|digits| !digits.is_empty() && digits.chars().all(|c| c.is_ascii_digit() || c == '.'))
}

/// `right` starts with a bracket that holds `items`, and `is_last` in its row.
pub fn check(left: &Piece, right: &Piece, items: &[Formula], is_last: bool, roles: &Roles) -> Parsed<()> {
    let (remarks, bracket) = (roles.remarks, &right.factor.span);
    let Some(inside) = items.first().map(Formula::bare) else { return Ok(()) };
    let (span, gap) = (hull(&left.extent(), bracket), left.extent().end.min(bracket.start)..bracket.start);
    let or_product = || format!("or write {} for a product", remarks.corrected(&gap, "*"));
    if is_last && right.factor.is_spaced && right.marks.is_empty() && is_label(remarks.written(bracket)) {
        let without = remarks.corrected(bracket, "");
        return remarks
            .doubt_on(bracket, &format!("may be the label of the equation; write {without}, {}", or_product()));
    }
    match (Pair { left, right, inside, content: content(items, roles), roles }).reading() {
        Product => {}
        Guess => remarks.note_on(&span, "is read as a product, not as the value of a function"),
        Refused(problem) => remarks.doubt_on(&span, &format!("{problem}, {}", or_product()))?,
    }
    Ok(())
}

impl Pair<'_> {
    fn reading(&self) -> Reading {
        let (roles, left, content, bracket) = (self.roles, self.left, self.content, self.right.factor);
        let is_square = !bracket.is_spaced && matches!(bracket.group(), Some((Bracket::Square, _)));
        let is_plain = |mark: &Mark| !matches!(mark.kind, MarkKind::Bold | MarkKind::Site(_));
        let Some(name) = left.factor.name().filter(|_| left.arguments.is_none() && left.marks.iter().all(is_plain))
        else {
            return self.after_other(is_square);
        };
        let (role, is_fixed) = (roles.role(name), !self.inside.has_name(&|name| roles.is_varying(name)));
        let is_variable = matches!(content, Content::Name(argument) if roles.axis(argument).is_some());
        let is_shift =
            roles.is_varying(name) && !bracket.is_spaced && matches!(content, Content::Site | Content::Point);
        match role {
            Role::Unknown | Role::Constant | Role::Bound | Role::Variable(_)
                if content == Content::Number && !is_square =>
            {
                Refused(format!("reads as the value of {name} at a fixed point; give that a name such as {name}0"))
            }
            _ if roles.premises.state.params.contains(&name) => Product,
            _ if roles.remarks.notation == Notation::Mathematica
                && !is_square
                && content != Content::List
                && !is_shift =>
            {
                guess_if(!bracket.is_spaced && self.is_needless())
            }
            _ if is_square && (content == Content::Site || roles.is_varying(name) && is_fixed) => {
                Refused("has an index; `lattice` takes sites such as u[n+1], and a numbered unknown is u1".into())
            }
            Role::Constant if name.name() == "delta" && self.is_dirac() => {
                Refused("looks like Dirac's function, which is not supported; give an arbitrary function f(x)".into())
            }
            Role::Variable(_) => self.after_variable(name),
            _ if roles.is_varying(name) => self.after_unknown(name),
            Role::Constant | Role::Bound => self.after_constant(name),
            Role::ImaginaryUnit if content == Content::List || is_variable => {
                Refused("reads as a function, but that name is the imaginary unit; choose another".into())
            }
            _ => Product,
        }
    }

    /// As in `\delta(x - a)`.
    fn is_dirac(&self) -> bool {
        let first = self.inside.terms[0].factors.iter().exactly_one().ok().and_then(Factor::name);
        let is_shifted = self.inside.terms.len() > 1 && first.is_some_and(|name| self.roles.axis(name).is_some());
        is_shifted && !self.roles.remarks.written(&self.left.factor.span).starts_with('d')
    }

    /// A product needs no brackets around one term, unless they carry a power or a subscript.
    fn is_needless(&self) -> bool {
        self.right.marks.is_empty() && self.inside.row().is_some()
    }

    fn after_variable(&self, name: Symbol) -> Reading {
        match self.content {
            Content::Name(argument) if self.roles.is_varying(argument) => Product,
            Content::Name(_) | Content::Site | Content::List => {
                Refused(format!("reads as a function, but {name} is an independent variable; call the unknown u"))
            }
            content => guess_if(content == Content::Point && !self.inside.has_name(&|other| other == name)),
        }
    }

    /// After an unknown or a name that is bound to one, perhaps with a subscript or a power.
    fn after_unknown(&self, name: Symbol) -> Reading {
        let (is_alone, is_bound) = (self.left.marks.is_empty(), self.roles.role(name) == Role::Bound);
        let is_argument = match self.content {
            Content::List | Content::Point | Content::Site => true,
            Content::Name(argument) => is_alone || !self.roles.is_varying(argument),
            content => content == Content::Fixed && is_alone && self.inside.terms.len() == 1,
        };
        if is_argument {
            let fix = match is_bound {
                true => &format!("{name} is bound to one value, so use subs({name}, u = v)"),
                false => "leave that out, as a shifted one needs a `lattice` or a `scheme`, with u[n+1]",
            };
            return Refused(format!("reads as the value of {name} at an argument; {fix}"));
        }
        let may_be_function = is_bound && (self.is_needless() || is_suggestive(name) && !is_word(name.name()));
        guess_if(self.content == Content::Fixed || may_be_function)
    }

    fn after_constant(&self, name: Symbol) -> Reading {
        if self.roles.premises.is_on_scheme() && is_step(name) {
            return guess_if(false);
        }
        let (roles, content, terms, is_alone) =
            (self.roles, self.content, &self.inside.terms, self.left.marks.is_empty());
        let (is_new, is_suggestive) = (!roles.is_known(name), is_suggestive(name));
        let is_axis = |name: Symbol| roles.axis(name).is_some();
        let is_placed = self.inside.has_name(&is_axis) && !self.inside.has_name(&|name| !is_axis(name));
        // `F(1 - u)` is a feed rate, and the `D` of `D(a - u)` a diffusivity or a dilution.
        let is_complement =
            terms.len() == 2 && terms[1].is_negative && matches!(terms[0].factors[0].base, Base::Number(_));
        let is_rate = is_complement || terms.len() > 1 && name.name() == "D";
        let is_likely = is_suggestive && (!is_rate || is_word(name.name()))
            || !is_greek(stem(name.name())) && (self.is_needless() || is_placed);
        let is_function = match content {
            Content::List => true,
            Content::Vector => is_new && is_word(name.name()),
            Content::Name(_) => is_alone || is_new,
            Content::Derivative => is_new && !roles.is_coefficient(name),
            // `D(u_xx + u_yy)` is a coefficient before a Laplacian.
            _ => is_new && is_alone && is_likely && !(terms.len() > 1 && terms.iter().all(Term::has_derivative)),
        };
        if is_function {
            let meant = nearest(stem(name.name()), FUNCTIONS.into_iter().chain(LATER_FUNCTIONS));
            return Refused(match meant.filter(|_| is_word(name.name())) {
                Some(meant) => format!("is no known function; did you mean `{meant}`? Correct it"),
                None => declare_function(name, self.right.factor.base.items().len()),
            });
        }
        // `(X - a*T)` may be a point in other variables, while `(n + 1)` is a usual coefficient.
        let has_names = |term: &Term| term.factors.iter().any(|factor| factor.holds(&|part| part.name().is_some()));
        let is_point = content == Content::Point || content == Content::Fixed && terms.iter().all(has_names);
        let is_called = roles.remarks.notation.is_program() && !self.right.factor.is_spaced;
        let may_be_function = content == Content::Varying
            && !terms.iter().all(Term::has_derivative)
            && FUNCTION_LETTERS.contains(&name.name());
        guess_if(
            is_new
                && (is_suggestive
                    || may_be_function
                    || self.is_needless()
                    || is_point
                    || is_called
                    || content == Content::Derivative),
        )
    }

    /// After anything but a name.
    fn after_other(&self, is_square: bool) -> Reading {
        let (roles, left) = (self.roles, self.left);
        let is_function = left.factor.name().is_some_and(|name| roles.role(name) == Role::Function);
        let follows_unknown = self.is_needless() && left.has_name(&|name| roles.is_varying(name));
        let has_time = self.right.factor.base.items().iter().any(|item| item.as_name() == Some(roles.time.spelling()));
        match self.content {
            Content::List if has_time && left.factor.holds(&|part| matches!(part.base, Base::Nabla)) => {
                Refused("ends in what looks like the arguments of an unknown; leave those out".into())
            }
            Content::Name(name) if !roles.is_varying(name) && follows_unknown => {
                Refused(format!("ends in `({name})`, which looks like an argument or a label; leave that out"))
            }
            Content::Site | Content::Point
                if is_square && roles.is_lattice() && self.inside.has_name(&|name| name.name() == "n") =>
            {
                Refused("leaves unclear what this site belongs to; put it on the name, as in f(u_{n+1})".into())
            }
            _ => guess_if(is_function && left.arguments.is_none() && self.is_needless()),
        }
    }
}

fn guess_if(is_doubtful: bool) -> Reading {
    if is_doubtful { Guess } else { Product }
}
