//! A formula as it was written. It leaves open what its notation leaves open: whether a word is one name, whether a
//! bracket holds arguments, and what a subscript or a prime means.

use super::fault::Span;
use super::subscript::Subscript;
use crate::algebra::Symbol;
use crate::jet::{Axis, Function, Grid, Orders};

/// The name that stands for the velocity in a material derivative, until the statement shows which that is.
pub const VELOCITY: &str = "#velocity";

/// A sum of one or more terms.
#[derive(Clone, Debug)]
pub struct Formula {
    pub terms: Vec<Term>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Term {
    pub is_negative: bool,
    /// The row of its factors, which is never empty.
    pub factors: Vec<Factor>,
}

#[derive(Clone, Debug)]
pub struct Factor {
    pub joint: Joint,
    /// Whether a blank stands before it.
    pub is_spaced: bool,
    pub base: Base,
    /// The place of the base alone.
    pub span: Span,
    pub marks: Vec<Mark>,
}

/// How a factor is tied to those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Joint {
    Times,
    Over,
    Beside,
    /// These three multiply scalars as `Times` does.
    Dot,
    Cross,
    Outer,
}

#[derive(Clone, Debug)]
pub enum Base {
    /// Decimal digits, perhaps with a point.
    Number(String),
    Name(Symbol, Lettering),
    Group(Bracket, Vec<Formula>),
    /// The two sides.
    Equation(Vec<Formula>),
    /// A built-in function with its arguments.
    Call(Callee, Vec<Formula>),
    /// A built-in function that stands before its operand, as in `\sin u`.
    Prefix(Callee),
    /// Where the operand of an operator will go. So `\partial_x` is a hole with a subscript.
    Hole,
    Nabla,
    /// `\Box`.
    WaveOperator,
}

/// How a name was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lettering {
    /// Latin letters and digits, which may be several names run together.
    Word,
    /// The same with a lowered number, as in `c_1`.
    Numbered,
    Macro,
    Upright,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bracket {
    Round,
    Square,
    /// `\{` and `\}`.
    Curly,
    /// `{` and `}`, which do not show in print.
    Braces,
    /// Around the two halves of a `\frac`.
    Fraction,
    /// Around the entries of a column or the rows of a matrix.
    Column,
    /// Around the operand of a form such as `diff(f, x)`.
    Unseen,
}

/// Something that is attached to a base, or done to it.
#[derive(Clone, Debug)]
pub struct Mark {
    pub kind: MarkKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum MarkKind {
    Subscript(Subscript),
    Power(Formula),
    Primes(u32),
    /// The `[1, 0]` of `F[1, 0](u, v)`: the order of a derivative in each argument.
    Orders(Vec<u32>),
    /// A group after a name, which holds its arguments or is the next factor.
    Bracket(Box<Factor>),
    Conjugate,
    Bold,
    /// So many derivatives in the variable of this name.
    Derivative(Symbol, u32, Style),
    /// So many partial derivatives in something that is more than a name, as in `diff(f, u_x)`.
    Partial(Formula, u32),
    Dots(u32),
    /// `Dt`, so many times.
    Rate(u32),
    Site(Box<Site>),
}

/// The site of `u[n+1]` or `v_{j+1/2}^n`.
#[derive(Clone, Debug)]
pub struct Site {
    pub grid: Grid,
    /// The offsets, rounded down.
    pub shift: Orders,
    /// The indices that are written, and those of them that are halves.
    pub indices: Vec<Axis>,
    pub halves: Vec<Axis>,
    /// Whether a continuous time is an argument too, as in `a(n, t)`.
    pub is_timed: bool,
}

impl Site {
    /// The site with no index written.
    pub fn on(grid: Grid) -> Site {
        Site { grid, shift: Orders::ZERO, indices: Vec::new(), halves: Vec::new(), is_timed: false }
    }
}

/// How a derivative was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Style {
    /// `u_x`, `u'` and `\dot{u}`.
    Attached,
    /// `\partial_x u` and `du/dx`.
    Operator,
    /// `diff(u, r)`, which is a partial derivative if `r` is no independent variable.
    Call,
    /// `Dx(u)`.
    Total,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Function(Function),
    Sqrt,
    Conjugate,
    Abs,
    RealPart,
    ImaginaryPart,
    Integral,
    Divergence,
    Euler,
    Substitute,
    Vector(VectorOperator),
    /// `shift(f, k)`.
    Shift,
    /// The rest are written as marks, so only the strict tree has them.
    Rate(u32),
    Partial,
    Bold,
    Site(Orders),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VectorOperator {
    Gradient,
    Curl,
    Laplacian,
    Dot,
    Cross,
}

impl Formula {
    /// The product of a row of factors.
    pub fn of(mut factors: Vec<Factor>) -> Formula {
        factors[0].joint = Joint::Times;
        Formula { span: extent(&factors), terms: vec![Term { is_negative: false, factors }] }
    }

    /// Its row, if it is one term with no minus.
    pub fn row(&self) -> Option<&[Factor]> {
        match &self.terms[..] {
            [Term { is_negative: false, factors }] => Some(factors),
            _ => None,
        }
    }

    /// Its one factor, if it has no more.
    pub fn factor(&self) -> Option<&Factor> {
        if let [only] = self.row()? { Some(only) } else { None }
    }

    /// The formula without the brackets around it.
    pub fn bare(&self) -> &Formula {
        match self.factor().filter(|only| only.marks.is_empty()).and_then(Factor::group) {
            Some((_, [inner])) => inner.bare(),
            _ => self,
        }
    }

    /// The base, if that is all there is inside any brackets.
    pub fn base(&self) -> Option<&Base> {
        self.bare().factor().filter(|only| only.marks.is_empty()).map(|only| &only.base)
    }

    pub fn as_name(&self) -> Option<Symbol> {
        if let Base::Name(name, _) = self.base()? { Some(*name) } else { None }
    }

    /// The digits, if it is a whole number.
    pub fn as_digits(&self) -> Option<&str> {
        match self.base()? {
            Base::Number(digits) if !digits.contains('.') => Some(digits),
            _ => None,
        }
    }

    /// The two sides, if it is an equation.
    pub fn sides(&self) -> Option<[&Formula; 2]> {
        if let Base::Equation(sides) = self.base()? { Some([&sides[0], &sides[1]]) } else { None }
    }

    /// The name and the arguments, if it is just `f(u)` or `b(x, y)`.
    pub fn signature(&self) -> Option<(Symbol, &[Formula])> {
        let only = self.bare().factor()?;
        let [bracket] = &only.marks[..] else { return None };
        Some((only.name()?, bracket.group()?.1))
    }

    /// Whether some factor in it, at any depth, passes the test.
    pub fn holds(&self, test: &dyn Fn(&Factor) -> bool) -> bool {
        self.terms.iter().flat_map(|term| &term.factors).any(|factor| factor.holds(test))
    }

    pub fn has_name(&self, test: &dyn Fn(Symbol) -> bool) -> bool {
        self.holds(&|factor| factor.name().is_some_and(test))
    }

    /// Changes each row of factors, those inside it first.
    pub fn change_rows<E>(&mut self, change: &mut dyn FnMut(&mut Vec<Factor>) -> Result<(), E>) -> Result<(), E> {
        for term in &mut self.terms {
            term.factors.iter_mut().flat_map(Factor::inner_mut).try_for_each(|inner| inner.change_rows(change))?;
            change(&mut term.factors)?;
        }
        Ok(())
    }
}

impl Term {
    pub fn has_derivative(&self) -> bool {
        self.factors.iter().flat_map(|factor| &factor.marks).any(Mark::differentiates)
    }
}

impl Base {
    /// The formulas in its brackets.
    pub fn items(&self) -> &[Formula] {
        match self {
            Base::Group(_, items) | Base::Equation(items) | Base::Call(_, items) => items,
            _ => &[],
        }
    }

    fn items_mut(&mut self) -> &mut [Formula] {
        match self {
            Base::Group(_, items) | Base::Equation(items) | Base::Call(_, items) => items,
            _ => &mut [],
        }
    }
}

impl Factor {
    /// A factor that stands beside the one before it.
    pub fn new(base: Base, span: Span) -> Factor {
        Factor { joint: Joint::Beside, is_spaced: false, base, span, marks: Vec::new() }
    }

    /// The formula as one factor, with no visible brackets.
    pub fn enclosing(formula: Formula, span: Span) -> Factor {
        Factor::new(Base::Group(Bracket::Unseen, vec![formula]), span)
    }

    /// The same factor with one more mark, whose place is that of the base.
    pub fn marked(mut self, kind: MarkKind) -> Factor {
        self.marks.push(Mark { kind, span: self.span.clone() });
        self
    }

    pub fn name(&self) -> Option<Symbol> {
        if let Base::Name(name, _) = self.base { Some(name) } else { None }
    }

    /// Its name, if that is Latin letters which may be several names.
    pub fn word(&self) -> Option<&'static str> {
        match self.base {
            Base::Name(name, Lettering::Word | Lettering::Numbered) => Some(name.name()),
            _ => None,
        }
    }

    pub fn group(&self) -> Option<(Bracket, &[Formula])> {
        if let Base::Group(bracket, items) = &self.base { Some((*bracket, items)) } else { None }
    }

    /// Its place with all its marks.
    pub fn extent(&self) -> Span {
        self.marks.iter().fold(self.span.clone(), |span, mark| hull(&span, &mark.span))
    }

    /// The formulas in its base and its marks.
    pub fn inner(&self) -> impl Iterator<Item = &Formula> {
        self.base.items().iter().chain(self.marks.iter().flat_map(Mark::items))
    }

    fn inner_mut(&mut self) -> impl Iterator<Item = &mut Formula> {
        self.base.items_mut().iter_mut().chain(self.marks.iter_mut().flat_map(|mark| match &mut mark.kind {
            MarkKind::Power(inner) | MarkKind::Partial(inner, _) => std::slice::from_mut(inner),
            MarkKind::Bracket(group) => group.base.items_mut(),
            _ => &mut [],
        }))
    }

    /// Whether it, or any factor inside it, passes the test.
    pub fn holds(&self, test: &dyn Fn(&Factor) -> bool) -> bool {
        test(self) || self.inner().any(|inner| inner.holds(test))
    }

    /// Takes so many letters off the front of its word, as a factor of their own. The marks stay on the rest.
    pub fn split_word(&mut self, length: usize) -> Factor {
        let Base::Name(name, lettering) = self.base else { return self.clone() };
        let (front, rest) = name.name().split_at(length);
        let middle = if self.span.len() >= name.name().len() { self.span.start + length } else { self.span.end };
        let front = Factor::new(Base::Name(Symbol::new(front), Lettering::Word), self.span.start..middle);
        let front = Factor { joint: self.joint, is_spaced: self.is_spaced, ..front };
        self.span.start = if middle < self.span.end { middle } else { self.span.start };
        (self.joint, self.is_spaced, self.base) = (Joint::Beside, false, Base::Name(Symbol::new(rest), lettering));
        front
    }

    /// Ends the subscript at this place after so many characters. The rest of it is a word, which takes the later marks
    /// and is the next factor.
    pub fn split_subscript(&mut self, place: usize, length: usize) -> Option<Factor> {
        let Mark { kind: MarkKind::Subscript(subscript), span } = &mut self.marks[place] else { return None };
        let (kept, rest) = subscript.text.name().split_at(length);
        let (end, middle) = (span.end, span.end.saturating_sub(rest.len()).max(span.start));
        (subscript.text, span.end) = (Symbol::new(kept), middle);
        let word = Factor::new(Base::Name(Symbol::new(rest), Lettering::Word), middle..end);
        let mut word = Factor { marks: self.marks.split_off(place + 1), ..word };
        word.join_number();
        Some(word)
    }

    /// Makes a lowered number part of the name, as in `c_1`, `\dot{q}^2_1` and `u_{1,x}`.
    pub fn join_number(&mut self) {
        while let Base::Name(name, lettering) = self.base
            && let Some(place) = self.label_place()
            && let MarkKind::Subscript(subscript) = &mut self.marks[place].kind
            && let Some((digits, rest)) = subscript.number()
        {
            let lettering = if lettering == Lettering::Word { Lettering::Numbered } else { lettering };
            self.base = Base::Name(Symbol::new(&format!("{name}{digits}")), lettering);
            match rest {
                "" => self.span = hull(&self.span, &self.marks.remove(place).span),
                rest => subscript.text = Symbol::new(rest),
            }
        }
    }

    /// The place of a subscript that sits on the base in print, with at most accents and powers before it.
    pub fn label_place(&self) -> Option<usize> {
        use MarkKind::{Bold, Conjugate, Dots, Power, Primes};
        let place =
            self.marks.iter().position(|mark| !matches!(mark.kind, Bold | Conjugate | Dots(_) | Power(_) | Primes(_)));
        place.filter(|place| self.marks[*place].subscript().is_some())
    }
}

impl Mark {
    pub fn subscript(&self) -> Option<&Subscript> {
        if let MarkKind::Subscript(subscript) = &self.kind { Some(subscript) } else { None }
    }

    pub fn exponent(&self) -> Option<&Formula> {
        if let MarkKind::Power(exponent) = &self.kind { Some(exponent) } else { None }
    }

    pub fn site(&self) -> Option<&Site> {
        if let MarkKind::Site(site) = &self.kind { Some(site) } else { None }
    }

    /// The bracket after a name, as a factor.
    pub fn bracket(&self) -> Option<&Factor> {
        if let MarkKind::Bracket(group) = &self.kind { Some(group) } else { None }
    }

    pub fn group(&self) -> Option<(Bracket, &[Formula])> {
        self.bracket()?.group()
    }

    pub fn items(&self) -> &[Formula] {
        match &self.kind {
            MarkKind::Power(inner) | MarkKind::Partial(inner, _) => std::slice::from_ref(inner),
            MarkKind::Bracket(group) => group.base.items(),
            _ => &[],
        }
    }

    /// Whether it gives the order of a function's derivative.
    pub fn is_order(&self) -> bool {
        matches!(self.kind, MarkKind::Primes(_) | MarkKind::Orders(_))
    }

    /// Whether it is a derivative, unless a subscript turns out to be a label or a site.
    pub fn differentiates(&self) -> bool {
        use MarkKind::{Derivative, Dots, Orders, Primes, Rate, Subscript};
        matches!(self.kind, Subscript(_) | Primes(_) | Orders(_) | Derivative(..) | Dots(_) | Rate(_))
    }
}

/// The least stretch that holds both.
pub fn hull(a: &Span, b: &Span) -> Span {
    a.start.min(b.start)..a.end.max(b.end)
}

/// From the first factor of a row to its last.
pub fn extent(row: &[Factor]) -> Span {
    hull(&row[0].extent(), &row[row.len() - 1].extent())
}
