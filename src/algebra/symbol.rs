//! Interned names, ordered by their spelling so that output never depends on the order of input.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::Interner;

/// The Greek letters in alphabetical order, with their small and capital forms.
#[rustfmt::skip]
pub const GREEK: [(&str, char, char); 24] = [
    ("alpha", 'α', 'Α'), ("beta", 'β', 'Β'), ("gamma", 'γ', 'Γ'), ("delta", 'δ', 'Δ'), ("epsilon", 'ε', 'Ε'),
    ("zeta", 'ζ', 'Ζ'), ("eta", 'η', 'Η'), ("theta", 'θ', 'Θ'), ("iota", 'ι', 'Ι'), ("kappa", 'κ', 'Κ'),
    ("lambda", 'λ', 'Λ'), ("mu", 'μ', 'Μ'), ("nu", 'ν', 'Ν'), ("xi", 'ξ', 'Ξ'), ("omicron", 'ο', 'Ο'),
    ("pi", 'π', 'Π'), ("rho", 'ρ', 'Ρ'), ("sigma", 'σ', 'Σ'), ("tau", 'τ', 'Τ'), ("upsilon", 'υ', 'Υ'),
    ("phi", 'φ', 'Φ'), ("chi", 'χ', 'Χ'), ("psi", 'ψ', 'Ψ'), ("omega", 'ω', 'Ω'),
];

/// The usual unknowns, which come before the alphabet.
const FIELDS: [&str; 3] = ["u", "v", "w"];

/// The classes of symbols, in their order. The coordinates t, x, y and z have the classes 1 to 4.
const IMAGINARY: u8 = 0;
const OTHER_COORDINATE: u8 = 5;
const UNDETERMINED: u8 = 6;
const FIRST_FIELD: u8 = 7;
const LATIN: u8 = 10;
const FIRST_GREEK: u8 = 11;
const DEFINED: u8 = u8::MAX;

struct Spelling {
    name: &'static str,
    /// The class, the first bytes of the stem, and the number: decides most comparisons.
    key: (u8, u64, u64),
    stem: &'static str,
    number: u64,
    /// The grid that it is an index of, or else nothing.
    grid: &'static str,
}

const fn usual_coordinate(name: &'static str, class: u8) -> Spelling {
    Spelling { name, key: (class, 0, 0), stem: name, number: 0, grid: "" }
}

static UNIT: Spelling = Spelling { name: "I", key: (IMAGINARY, 0, 0), stem: "i", number: 0, grid: "" };
static T: Spelling = usual_coordinate("t", 1);
static X: Spelling = usual_coordinate("x", 2);
static Y: Spelling = usual_coordinate("y", 3);
static Z: Spelling = usual_coordinate("z", 4);
static SITES: Spelling = Spelling { grid: "n", ..usual_coordinate("n", OTHER_COORDINATE) };

/// One spelling gives different symbols in different name spaces, so an unknown can be called `x`.
#[derive(Clone, Copy)]
enum NameSpace {
    Names,
    Coordinates,
    Defined,
    Undetermined,
}

impl Spelling {
    fn new(name: &str, space: NameSpace) -> Spelling {
        let letters = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let stem = letters.strip_suffix("bar").unwrap_or(letters).to_lowercase();
        let field = FIELDS.iter().position(|field| *field == stem).map(|place| FIRST_FIELD + place as u8);
        let greek = GREEK.iter().position(|letter| letter.0 == stem).map(|place| FIRST_GREEK + place as u8);
        let start = u64::from_be_bytes(std::array::from_fn(|i| stem.as_bytes().get(i).copied().unwrap_or(0)));
        let (class, start) = match space {
            NameSpace::Names => (field.or(greek).unwrap_or(LATIN), start),
            // Latin letters come first, and Greek ones keep their own order.
            NameSpace::Coordinates => (OTHER_COORDINATE, greek.map_or(start, |place| u64::MAX << 8 | u64::from(place))),
            NameSpace::Defined => (DEFINED, start),
            NameSpace::Undetermined => (UNDETERMINED, start),
        };
        let number = name[letters.len()..].parse().unwrap_or(0);
        let key = (class, start, if stem.len() <= 8 { number } else { u64::MAX });
        Spelling { name: name.to_owned().leak(), key, stem: stem.leak(), number, grid: "" }
    }
}

/// An interned name. It is one pointer, so copying it and testing it for equality cost nothing.
#[derive(Clone, Copy)]
pub struct Symbol(&'static Spelling);

impl Symbol {
    pub const T: Symbol = Symbol(&T);
    pub const X: Symbol = Symbol(&X);
    pub const Y: Symbol = Symbol(&Y);
    pub const Z: Symbol = Symbol(&Z);
    /// The index of a lattice, which differs from a continuous variable `n`.
    pub const SITES: Symbol = Symbol(&SITES);

    fn interned(name: &str, space: NameSpace) -> Symbol {
        static TABLES: LazyLock<Mutex<[FxHashMap<&'static str, Symbol>; 4]>> = LazyLock::new(Mutex::default);
        let table = &mut TABLES.lock().unwrap_or_else(PoisonError::into_inner)[space as usize];
        if let Some(symbol) = table.get(name) {
            return *symbol;
        }
        let spelling: &'static Spelling = Box::leak(Box::new(Spelling::new(name, space)));
        table.insert(spelling.name, Symbol(spelling));
        Symbol(spelling)
    }

    /// The name of an unknown, a parameter or a function.
    pub fn new(name: &str) -> Symbol {
        Symbol::interned(name, NameSpace::Names)
    }

    /// The name of an independent variable.
    pub fn coordinate(name: &str) -> Symbol {
        let usual = [Symbol::T, Symbol::X, Symbol::Y, Symbol::Z].into_iter().find(|usual| usual.name() == name);
        usual.unwrap_or_else(|| Symbol::interned(name, NameSpace::Coordinates))
    }

    /// The index at this place of a grid. The indices of one grid sort by their places.
    pub fn index(name: &'static str, grid: &'static str, place: usize) -> Symbol {
        static INDICES: Interner<(&str, usize), Spelling> = Interner::new();
        if grid == SITES.grid {
            return Symbol::SITES;
        }
        let key = (OTHER_COORDINATE, 0, place as u64);
        Symbol(INDICES.get(INDICES.place((grid, place), |_| Spelling { name, key, stem: name, number: 0, grid })))
    }

    /// The grid of an index.
    #[inline]
    pub fn grid(self) -> Option<&'static str> {
        Some(self.0.grid).filter(|grid| !grid.is_empty())
    }

    /// A symbol that stands for a formula, such as `sqrt(g)`. Its name is never shown.
    pub fn defined(key: &str) -> Symbol {
        Symbol::interned(key, NameSpace::Defined)
    }

    /// A number that is to be solved for, such as an eigenvalue. Unlike a parameter it may be 0. It sorts before the
    /// parameters, so a lexicographic basis eliminates it first.
    pub fn undetermined(number: usize) -> Symbol {
        Symbol::interned(&format!("#k{number}"), NameSpace::Undetermined)
    }

    pub fn is_undetermined(self) -> bool {
        self.0.key.0 == UNDETERMINED
    }

    pub fn is_coordinate(self) -> bool {
        (IMAGINARY + 1..=OTHER_COORDINATE).contains(&self.0.key.0)
    }

    /// Whether it stands for a formula, as those of `Symbol::defined` do.
    pub fn is_defined(self) -> bool {
        self.0.key.0 == DEFINED
    }

    /// The imaginary unit, which sorts before every other symbol. It differs from an unknown or a constant `I`.
    pub fn imaginary() -> Symbol {
        Symbol(&UNIT)
    }

    pub fn is_imaginary(self) -> bool {
        self.0.key.0 == IMAGINARY
    }

    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// The name of the complex conjugate: `qbar` for `q`, and `q` for `qbar`.
    pub fn conjugate(self) -> Symbol {
        match self.name().strip_suffix("bar") {
            Some(stem) if !stem.is_empty() => Symbol::new(stem),
            _ => Symbol::new(&format!("{self}bar")),
        }
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl Ord for Symbol {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        let (a, b) = (self.0, other.0);
        a.key.cmp(&b.key).then_with(|| (a.stem, a.number, a.name, a.grid).cmp(&(b.stem, b.number, b.name, b.grid)))
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}
