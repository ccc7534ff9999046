//! The sites of a scheme, or of a lattice with several or half indices: `u[n+1,j]`, `u_{i,j-1}^{n+1}`, `v_{j+1/2}`.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::Draft;
use super::address::{Address, Index, is_time, run_together, spelt, take_time};
use super::stagger::{complete_halves, split_staggered};
use crate::algebra::Symbol;
use crate::jet::{Grid, Orders};
use crate::runtime::{MAX_SHIFT, shift_limit};
use crate::session::reading::premises::{Premises, SystemKind};
use crate::syntax::formula::{Base, Bracket, Factor, Mark, MarkKind, Site, hull};
use crate::syntax::subscript::Subscript;
use crate::syntax::{At, Fault, Parsed, Span};

const MOST_SPACE_INDICES: usize = 3;

/// The part of a site that one mark gives.
struct Part {
    place: usize,
    items: Vec<String>,
    /// The time derivatives in a subscript of a lattice.
    derivatives: Vec<String>,
    is_raised: bool,
}

impl Part {
    fn indices(&self) -> impl Iterator<Item = Index> {
        self.items.iter().filter_map(|item| Index::of(item))
    }
}

/// What is known of the indices while they are read.
struct Reading<'r> {
    premises: Premises<'r>,
    has_time: bool,
    /// The letters of the indices. While there are none, the usual ones count.
    letters: Vec<char>,
    /// The names on which a superscript is an index, and no power.
    sequences: BTreeSet<Symbol>,
}

impl Reading<'_> {
    fn is_letter(&self, letter: char) -> bool {
        self.letters.contains(&letter) || Index { letter, halves: 0 }.is_usual()
    }

    /// Whether an item is meant as an index, even if it is a faulty one.
    fn is_index(&self, item: &str, is_lowered: bool) -> bool {
        let is_letter = |word: &str| word.chars().exactly_one().is_ok_and(|letter| self.is_letter(letter));
        item.split(|c: char| !c.is_ascii_alphabetic()).any(is_letter)
            || self.has_time && Index::of(item).is_some_and(|index| !is_lowered || index.halves != 0)
    }

    /// The subscript or the bracket that gives a site. `h_k` is a name if k is no index.
    fn lower_part(&self, factor: &Factor) -> Option<Part> {
        factor.marks.iter().enumerate().find_map(|(place, mark)| {
            let (address, name) = (Address::of(mark)?, factor.name());
            let is_lowered = address.bracket.is_none();
            let is_tight = mark.bracket().is_some_and(|bracket| !bracket.is_spaced);
            let are_indices =
                address.items.iter().all(|item| Index::of(item).is_some_and(|it| self.is_letter(it.letter)));
            let is_site = match address.bracket {
                None => !matches!(factor.base, Base::Hole | Base::Number(_)),
                Some(Bracket::Round) => name.is_some() && is_tight && are_indices && self.is_stepped(name, &address),
                _ => (is_tight || name.is_some()) && (are_indices || address.is_square_site(name, &self.premises)),
            };
            let together = address.items.iter().exactly_one().ok().and_then(|only| run_together(only));
            let all = together.filter(|_| is_lowered).unwrap_or(address.items);
            let (derivatives, items): (Vec<_>, Vec<_>) = all.into_iter().partition(|item| {
                !self.has_time && (is_time(item, &self.premises) || is_lowered && self.premises.is_derivative(item))
            });
            let is_label = is_lowered
                && !self.letters.is_empty()
                && matches!(&items[..], [only] if only.len() == 1 && !only.starts_with(&self.letters[..]))
                && name.is_some_and(|name| !self.sequences.contains(&name));
            let derivatives = if is_lowered { derivatives } else { Vec::new() };
            (is_site && !is_label && items.iter().any(|item| self.is_index(item, is_lowered))).then_some(Part {
                place,
                items,
                derivatives,
                is_raised: false,
            })
        })
    }

    /// Whether round brackets hold a site, as in `x(n + 1)`. In a scheme they do on a name that is no known function.
    fn is_stepped(&self, name: Option<Symbol>, address: &Address) -> bool {
        let is_function =
            name.is_some_and(|name| self.premises.state.is_function(name) && self.premises.is_known(name));
        self.has_time && !is_function && (self.letters.is_empty() || address.items.len() == self.letters.len())
    }

    /// The superscript that gives the step in time.
    fn upper_part(&self, factor: &Factor, lower: Option<&Part>) -> Option<Part> {
        let place = factor.marks.iter().position(|mark| mark.exponent().is_some()).filter(|_| self.has_time)?;
        let item = spelt(factor.marks[place].exponent()?.bare());
        let is_lowered = lower.is_some_and(|lower| factor.marks[lower.place].subscript().is_some());
        let is_sequence = factor.name().is_some_and(|name| self.sequences.contains(&name));
        let time = self.letters.first();
        let is_time = |letter: char| time.map_or(self.is_letter(letter), |time| *time == letter);
        let has_time =
            item.split(|c: char| !c.is_ascii_alphabetic()).any(|word| word.chars().exactly_one().is_ok_and(is_time));
        (has_time && (is_lowered || is_sequence && lower.is_none())).then(|| Part {
            place,
            items: vec![item],
            derivatives: Vec::new(),
            is_raised: true,
        })
    }

    /// The parts of the site of a factor, with that of time first.
    fn parts(&self, factor: &Factor) -> Vec<Part> {
        let lower = self.lower_part(factor);
        self.upper_part(factor, lower.as_ref()).into_iter().chain(lower).collect()
    }

    /// Finds the names that have an index below, or above in several ways. So the `a` of `a^n` is none of them.
    fn find_sequences(&mut self, draft: &mut Draft) -> Parsed<()> {
        let mut exponents = BTreeMap::<Symbol, BTreeSet<String>>::new();
        draft.change_factors(|factor| {
            let Some(name) = factor.name().filter(|name| name.name() != "e") else { return Ok(false) };
            let is_shifted = |part: Part| part.items.iter().any(|item| item.len() > 1) || factor.marks.len() > 1;
            if self.premises.is_unknown(name) || self.lower_part(factor).is_some_and(is_shifted) {
                self.sequences.insert(name);
            }
            let exponent = factor.marks.iter().find_map(Mark::exponent).map(|exponent| spelt(exponent.bare()));
            let index = exponent.filter(|text| Index::of(text).is_some_and(Index::is_usual));
            exponents.entry(name).or_default().extend(index.filter(|_| !self.premises.is_known(name)));
            Ok(false)
        })?;
        self.sequences.extend(exponents.into_iter().filter(|(_, texts)| texts.len() > 1).map(|(name, _)| name));
        Ok(())
    }

    /// The letters of the fullest site in the statement, and whether any index is a half.
    fn fullest_site(&self, draft: &mut Draft) -> Parsed<(Vec<char>, bool)> {
        let (mut sites, mut has_halves) = (Vec::new(), false);
        draft.change_factors(|factor| {
            let parts = self.parts(factor);
            let indices = parts.iter().flat_map(Part::indices).collect_vec();
            has_halves |= indices.iter().any(|index| index.halves % 2 != 0);
            let letters = indices.iter().map(|index| index.letter).unique().collect_vec();
            let is_raised = parts.first().is_some_and(|part| part.is_raised);
            sites.push((letters, is_raised, indices.iter().any(|index| index.halves != 0)));
            Ok(false)
        })?;
        // In `u^{n+1} = u^n + u_{j+1} - u_j` no site has both indices.
        let time = sites.iter().find(|(_, is_raised, _)| *is_raised).map(|(letters, ..)| letters.first().copied());
        let size = |(letters, _, is_shifted): &(Vec<char>, bool, bool)| {
            (letters.iter().filter(|letter| Some(**letter) != time.flatten()).count(), *is_shifted)
        };
        let fullest = sites.into_iter().rev().max_by_key(size).map(|(letters, ..)| letters).unwrap_or_default();
        Ok((time.flatten().into_iter().chain(fullest).unique().collect(), has_halves))
    }

    fn site(&self, grid: Grid, parts: &[Part], span: &Span) -> Parsed<Site> {
        let (remarks, mut site) = (self.premises.remarks, Site::on(grid));
        let mut unused = grid.indices();
        for item in parts.iter().flat_map(|part| &part.items) {
            let Some(Index { letter, halves }) = Index::of(item) else {
                let first = self.letters[self.letters.len() - 1];
                let fix = format!("an index is its letter plus a whole or half number, as in {first}-1 or {first}+1/2");
                return remarks.refuse(
                    span,
                    &format!("has `{item}`, which is no constant shift; {fix}").replace("`?`", "a part"),
                );
            };
            let Some(index) = unused.find(|index| index.name().starts_with(letter)) else {
                let fix = format!("the indices are {grid}, in this order and each once");
                return remarks.refuse(span, &format!("has its indices mixed up at `{letter}`; {fix}"));
            };
            let offset = i32::try_from(halves.div_euclid(2)).ok().filter(|by| by.unsigned_abs() <= MAX_SHIFT);
            site.shift = site.shift.plus(Orders::shift(index, offset.ok_or_else(shift_limit).at(span)?));
            site.indices.push(index);
            site.halves.extend((halves % 2 != 0).then_some(index));
        }
        Ok(site)
    }

    /// Puts one mark for the site in place of those that give it. It stands where the first of them did.
    fn read_marks(&self, grid: Grid, factor: &mut Factor) -> Parsed<()> {
        let parts = self.parts(factor);
        let Some(first) = parts.iter().map(|part| part.place).min() else { return Ok(()) };
        let mut site = self.site(grid, &parts, &factor.extent())?;
        let is_bracketed = factor.marks[first].bracket().is_some();
        if is_bracketed
            && (first > 0 && factor.marks[first - 1].exponent().is_some() || matches!(factor.base, Base::Number(_)))
        {
            let fix = "put the site on the name, before any power";
            return Err(Fault::at(&factor.extent(), format!("it is unclear what this site belongs to; {fix}")));
        }
        if !site.halves.is_empty() && factor.name().is_none() {
            let fix = "write out the mean or the flux that it stands for";
            return self.premises.remarks.refuse(&factor.extent(), &format!("has a half index on a bracket; {fix}"));
        }
        let last = parts.iter().map(|part| part.place).max().unwrap_or(first);
        site.is_timed = !self.has_time && take_time(factor, last + 1, &self.premises).is_some();
        let span = hull(&factor.marks[first].span, &factor.marks[last].span);
        if last > first {
            factor.marks.remove(last);
        }
        let derivatives = parts.iter().flat_map(|part| &part.derivatives);
        let kinds = derivatives.map(|item| MarkKind::Subscript(Subscript::braced(item)));
        let kinds = kinds.chain([MarkKind::Site(site.into())]);
        factor.marks.splice(first..=first, kinds.map(|kind| Mark { kind, span: span.clone() }).collect_vec());
        match self.lower_part(factor) {
            Some(_) => {
                self.premises.remarks.refuse(&factor.extent(), &format!("has two sites; write one, as in u[{grid}]"))
            }
            None => Ok(()),
        }
    }

    /// An index may stand for its own value, but more often its letter was meant as a step or as the imaginary unit.
    fn check_bare_index(&self, factor: &Factor) -> Parsed<()> {
        let is_index = |word: &&str| word.chars().exactly_one().is_ok_and(|letter| self.letters.contains(&letter));
        match factor.word().filter(is_index) {
            Some("i") if self.premises.sets_system() => self
                .premises
                .remarks
                .note("`i` is read as the value of the index; the imaginary unit is written `I`.".into()),
            Some(word @ ("k" | "m" | "l")) if self.premises.sets_system() => self.premises.remarks.note(format!(
                "`{word}` is read as the value of the index; give a step or a constant another name, such as dt."
            )),
            _ => {}
        }
        Ok(())
    }
}

/// Without a system, only a bracket such as `[n+1,m]` shows a grid for sure.
fn has_square_site(draft: &mut Draft) -> Parsed<bool> {
    let is_site = |address: Address| {
        let are_indices = address.items.iter().all(|item| Index::of(item).is_some_and(Index::is_usual));
        address.bracket == Some(Bracket::Square) && address.items.len() > 1 && are_indices
    };
    draft.change_factors(|factor| Ok(factor.marks.iter().filter_map(Address::of).any(is_site)))
}

/// Reads the sites, if the statement is about such a grid, and says whether it is.
pub fn read(draft: &mut Draft) -> Parsed<bool> {
    let premises = draft.premises;
    let known = premises.system().filter(|system| system.is_scheme());
    let known =
        known.and_then(|system| system.grid().filter(|grid| *grid != Grid::CHAIN || !system.stagger.is_empty()));
    let has_time = known.map_or(premises.sets(SystemKind::Scheme), |grid| grid.time().is_some());
    let is_free = premises.sets_sites() || !premises.sets_system() && !premises.is_on_lattice();
    if known.is_none() && !is_free {
        return Ok(false);
    }
    let letters = known.iter().flat_map(|grid| grid.indices()).flat_map(|index| index.name().chars()).collect();
    let mut reading = Reading { premises, has_time, letters, sequences: BTreeSet::new() };
    reading.find_sequences(draft)?;
    if known.is_none() {
        let (letters, has_halves) = reading.fullest_site(draft)?;
        let is_lattice =
            premises.sets_system() && (letters.len() > 1 || has_halves) || letters.len() > 1 && has_square_site(draft)?;
        if !has_time && !is_lattice {
            return Ok(false);
        }
        check_letters(&letters, has_time, &premises)?;
        reading.letters = letters;
    }
    let grid = Grid::new(&reading.letters, has_time);
    draft.change_factors(|factor| reading.read_marks(grid, factor).map(|()| true))?;
    draft.change_factors(|factor| reading.check_bare_index(factor).map(|()| false))?;
    complete_halves(draft)?;
    split_staggered(draft).map(|()| true)
}

fn check_letters(letters: &[char], has_time: bool, premises: &Premises) -> Parsed<()> {
    let taken = letters.iter().find(|letter| premises.is_known(Symbol::new(&letter.to_string())));
    Err(Fault::new(match taken {
        _ if letters.is_empty() => "a scheme needs values at several steps, such as u[n+1,j] or u_j^{n+1}".into(),
        _ if letters.len() > MOST_SPACE_INDICES + usize::from(has_time) => {
            format!("there are too many indices in space: the limit is {MOST_SPACE_INDICES}")
        }
        Some(letter) => format!("`{letter}` is an index, but it already stands for something else; `reset` frees it"),
        None => return Ok(()),
    }))
}
