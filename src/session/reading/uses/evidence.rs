//! What is recorded of one name: its derivatives and its calls.

use crate::algebra::Symbol;
use crate::jet::Axis;
use crate::syntax::formula::{Base, Bracket, Factor, Mark, MarkKind, Site, Style};
use crate::syntax::subscript::variables;
use crate::syntax::{Callee, Formula, Span};

/// How the variable of a derivative is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum By {
    Subscript(Symbol),
    Name(Symbol),
    Prime,
    Time,
    /// `\nabla`.
    Space,
}

/// Where a derivative stands, if the name that it belongs to has a bracket.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Placement {
    Bare,
    /// `u_x(x, t)` and `f'(u)`.
    BeforeBracket,
    /// `\partial_x f(u)` and `u(x, t)_x`.
    AroundBracket,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Derivative {
    pub by: By,
    pub order: u32,
    pub style: Style,
    pub placement: Placement,
}

/// One item in the bracket after a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Argument {
    Name(Symbol),
    /// A name with its own arguments or its site, as in `u(x, t)` and `u[n+1]`.
    Value(Symbol),
    Derivative(Symbol),
    Number,
    /// What a vector operator makes, as in `\nabla h` and `\mathbf{v} \times \mathbf{B}`.
    Vector,
    Product,
    Sum,
}

/// A name with a bracket after it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub arguments: Vec<Argument>,
    pub bracket: Bracket,
    pub is_spaced: bool,
    pub is_primed: bool,
    pub is_differentiated: bool,
    /// What comes after the bracket.
    pub is_raised: bool,
    pub has_subscript: bool,
    pub has_second_bracket: bool,
}

/// All uses of one name.
#[derive(Debug, Default)]
pub struct Use {
    /// Where it first occurs.
    pub span: Span,
    pub count: usize,
    /// How many of those have a derivative over them, a subscript of x, y, z and t, or a name in their exponent.
    pub differentiated: usize,
    pub subscripted: usize,
    pub exponentials: usize,
    /// Whether it somewhere has no bracket after it, is bold, is not bold, is typed as `c_1`, or is typed as a macro.
    pub is_bare: bool,
    pub is_bold: bool,
    pub is_scalar: bool,
    pub is_numbered: bool,
    pub is_macro: bool,
    /// Whether it stands where only an unknown makes sense, as in `conj(q)` and `euler(f, q)`.
    pub is_implied: bool,
    /// If it has a site: the first one, with all that any of them lists, and whether they differ in their time.
    pub site: Option<Site>,
    pub has_levels: bool,
    /// Each distinct derivative of the name itself.
    pub derivatives: Vec<Derivative>,
    /// Each distinct call, with its arguments as they were written if they are short.
    pub calls: Vec<(Call, Vec<Formula>)>,
}

impl Derivative {
    /// The text of the subscript, if it is written as one on its operand, as in `u_xx`.
    pub fn attached_subscript(&self) -> Option<&'static str> {
        match self.by {
            By::Subscript(text) if self.style == Style::Attached => Some(text.name()),
            _ => None,
        }
    }

    pub fn is_attached_subscript(&self) -> bool {
        self.attached_subscript().is_some()
    }

    pub(super) const fn new(by: By, order: u32, style: Style) -> Derivative {
        Derivative { by, order, style, placement: Placement::Bare }
    }

    pub(super) fn of(mark: &Mark, style: Style) -> Option<Derivative> {
        Some(match mark.kind {
            MarkKind::Subscript(subscript) => Derivative::new(By::Subscript(subscript.text), 1, style),
            MarkKind::Primes(order) => Derivative::new(By::Prime, order, style),
            MarkKind::Derivative(name, order, style) => Derivative::new(By::Name(name), order, style),
            MarkKind::Dots(order) => Derivative::new(By::Time, order, style),
            MarkKind::Rate(order) => Derivative::new(By::Time, order, Style::Total),
            _ => return None,
        })
    }

    /// The variables that it names. A run of letters in a subscript is cut with the help of the `known` ones.
    pub fn variables(&self, known: &[Axis]) -> Vec<Axis> {
        match self.by {
            By::Subscript(text) => variables(text.name(), known).into_iter().flatten().map(|(axis, _)| axis).collect(),
            By::Name(name) => vec![Axis::new(name.name())],
            By::Prime | By::Time | By::Space => Vec::new(),
        }
    }

    /// Whether it is like `diff(f, r)`, which may be a partial derivative in a constant or an unknown.
    pub fn is_tentative(&self) -> bool {
        self.style == Style::Call && matches!(self.by, By::Name(name) if Axis::usual(name.name()).is_none())
    }
}

impl Argument {
    pub fn of(item: &Formula) -> Argument {
        let item = item.bare();
        let (operators, only) = match &item.terms[..] {
            [term] if !term.is_negative => term.factors.split_at(term.factors.len() - 1),
            _ => return Argument::Sum,
        };
        let (only, marks) = (&only[0], &only[0].marks);
        let is_derivative = !operators.is_empty() || marks.iter().any(Mark::differentiates);
        let is_bold = |factor: &Factor| factor.marks.iter().any(|mark| matches!(mark.kind, MarkKind::Bold));
        let is_operated = |factor: &Factor| {
            matches!(factor.base, Base::Nabla | Base::Call(Callee::Vector(_) | Callee::Divergence, _))
        };
        if operators.iter().chain([only]).any(is_operated) || is_derivative && is_bold(only) {
            return Argument::Vector;
        }
        let is_plain = operators.iter().all(|factor| matches!(factor.base, Base::Hole))
            && !marks.iter().any(|mark| matches!(mark.kind, MarkKind::Power(_) | MarkKind::Conjugate));
        let inner = match (&only.base, only.group()) {
            _ if !is_plain => return Argument::Product,
            (Base::Number(_), _) => return Argument::Number,
            (Base::Name(name, _), _) if marks.iter().all(|mark| matches!(mark.kind, MarkKind::Bold)) => {
                Argument::Name(*name)
            }
            (Base::Name(name, _), _) => Argument::Value(*name),
            (_, Some((_, [inner]))) => Argument::of(inner),
            _ => return Argument::Product,
        };
        match inner {
            Argument::Name(name) | Argument::Value(name) if is_derivative => Argument::Derivative(name),
            Argument::Number | Argument::Sum => Argument::Product,
            other => other,
        }
    }

    pub fn as_name(self) -> Option<Symbol> {
        if let Argument::Name(name) = self { Some(name) } else { None }
    }
}

impl Call {
    /// Its arguments, if they are all plain names.
    pub fn names(&self) -> Option<Vec<Symbol>> {
        self.arguments.iter().map(|argument| argument.as_name()).collect()
    }
}

impl Use {
    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.calls.iter().map(|(call, _)| call)
    }
}
