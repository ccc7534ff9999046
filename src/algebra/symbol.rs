//! Interned names, ordered by their spelling so that output never depends on the order of input.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

/// The Greek letters in alphabetical order, with their small and capital forms.
#[rustfmt::skip]
pub const GREEK: [(&str, char, char); 24] = [
    ("alpha", 'α', 'Α'), ("beta", 'β', 'Β'), ("gamma", 'γ', 'Γ'), ("delta", 'δ', 'Δ'), ("epsilon", 'ε', 'Ε'),
    ("zeta", 'ζ', 'Ζ'), ("eta", 'η', 'Η'), ("theta", 'θ', 'Θ'), ("iota", 'ι', 'Ι'), ("kappa", 'κ', 'Κ'),
    ("lambda", 'λ', 'Λ'), ("mu", 'μ', 'Μ'), ("nu", 'ν', 'Ν'), ("xi", 'ξ', 'Ξ'), ("omicron", 'ο', 'Ο'),
    ("pi", 'π', 'Π'), ("rho", 'ρ', 'Ρ'), ("sigma", 'σ', 'Σ'), ("tau", 'τ', 'Τ'), ("upsilon", 'υ', 'Υ'),
    ("phi", 'φ', 'Φ'), ("chi", 'χ', 'Χ'), ("psi", 'ψ', 'Ψ'), ("omega", 'ω', 'Ω'),
];

/// Names that come before the alphabet.
const FIRST: [&str; 8] = ["I", "t", "x", "y", "z", "u", "v", "w"];

struct Entry {
    name: String,
    /// The place of the stem among the special names, its first bytes, and the number: decides most comparisons.
    key: (u8, u64, u64),
    stem: String,
    number: u64,
}

#[derive(Clone, Copy)]
pub struct Symbol(&'static Entry);

impl Symbol {
    pub fn new(name: &str) -> Symbol {
        static TABLE: LazyLock<Mutex<FxHashMap<&'static str, Symbol>>> = LazyLock::new(Mutex::default);
        let mut table = TABLE.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(symbol) = table.get(name) {
            return *symbol;
        }
        let letters = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let stem = letters.strip_suffix("bar").unwrap_or(letters).to_lowercase();
        let first = FIRST.iter().position(|first| *first == name);
        let field = FIRST.iter().position(|first| *first == stem).filter(|place| *place >= 5);
        let greek = GREEK.iter().position(|letter| letter.0 == stem).map(|place| FIRST.len() + 1 + place);
        let class = first.or(field).or(greek).unwrap_or(FIRST.len()) as u8;
        let number = name[letters.len()..].parse().unwrap_or(0);
        let start = u64::from_be_bytes(std::array::from_fn(|i| stem.as_bytes().get(i).copied().unwrap_or(0)));
        let key = (class, start, if stem.len() <= 8 { number } else { u64::MAX });
        let entry: &'static Entry = Box::leak(Box::new(Entry { name: name.to_owned(), key, stem, number }));
        table.insert(&entry.name, Symbol(entry));
        Symbol(entry)
    }

    /// The imaginary unit, which sorts before every other symbol.
    pub fn imaginary() -> Symbol {
        static UNIT: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("I"));
        *UNIT
    }

    pub fn is_imaginary(self) -> bool {
        self.0.key.0 == 0
    }

    pub fn name(self) -> &'static str {
        &self.0.name
    }

    /// `qbar` for `q`, and `q` for `qbar`.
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
        a.key.cmp(&b.key).then_with(|| (&a.stem, a.number, &a.name).cmp(&(&b.stem, b.number, &b.name)))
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
