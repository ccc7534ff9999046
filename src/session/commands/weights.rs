//! `weights` and `weighted`.

use itertools::Itertools;

use super::Command;
use super::expression::check_name;
use crate::algebra::{Coefficient, Entry, Rational};
use crate::context::Failure;
use crate::jet::Axis;
use crate::jet::notation::join;
use crate::session::Report;
use crate::session::report::{Block, Data, Tone, code, heading, parts, say, table};
use crate::syntax::{Fault, Named, Parsed, suggestion};
use crate::system::{Pins, Quantity, System, Weights};

/// `W(u) + 3`, with `W(Dx)` as 1.
fn written(form: &[Entry<Quantity, Rational>]) -> String {
    let is_unit = |quantity: &Quantity| *quantity == Quantity::Derivative(Axis::X);
    let term = |Entry { index: quantity, value: n }: &Entry<Quantity, Rational>| {
        let size = n.abs();
        let factor = if size.is_one() { String::new() } else { format!("{size}*") };
        (n.is_negative(), if is_unit(quantity) { size.to_string() } else { format!("{factor}W({quantity})") })
    };
    join(form.iter().sorted_by_key(|entry| (entry.value.is_negative(), is_unit(&entry.index))).map(term))
}

/// The values in use, on one line, and what was chosen rather than forced.
pub fn summary(weights: &Weights, pins: &Pins) -> Vec<Block> {
    let shown = weights.values.iter().filter(|entry| !(matches!(entry.0, Quantity::Parameter(_)) && entry.1.is_zero()));
    let values = shown.map(|(quantity, value)| code(format!("W({quantity}) = {value}")));
    let mut blocks = vec![Block::Text(Tone::Plain, Itertools::intersperse(values, ", ".into()).collect())];
    blocks.extend(notes(weights, pins));
    blocks
}

fn notes(weights: &Weights, pins: &Pins) -> Vec<Block> {
    let mut notes = Vec::new();
    let chosen = weights.free.iter().filter(|quantity| !pins.values.contains_key(quantity)).collect_vec();
    if let Some(first) = chosen.first() {
        let list = chosen.iter().map(|quantity| format!("W({quantity})")).join(", ");
        let advice = format!("`weights {first} = VALUE` pins one");
        notes
            .push(say(Tone::Aside, format!("The system leaves {list} free; small defaults are in use, and {advice}.")));
    }
    if !weights.auxiliary.is_empty() {
        let names = weights.auxiliary.iter().join(", ");
        notes.push(say(
            Tone::Aside,
            format!("The system is uniform only with the auxiliary {names}, set to 1 in results."),
        ));
    }
    notes
}

/// The balance equations, their general solution and the values in use.
pub fn derivation(weights: &Weights, pins: &Pins) -> Vec<Block> {
    let balances = weights.balances.iter().map(|balance| {
        let [left, right] = balance.ranks.each_ref().map(|form| written(form));
        vec![parts![&balance.terms[0]], parts![&balance.terms[1]], parts![code(format!("{left} = {right}"))]]
    });
    let row = |(quantity, value): (&Quantity, &Rational)| {
        let general = match weights.general.get(quantity) {
            Some(form) => code(written(form)),
            None if weights.free.contains(quantity) => {
                if pins.values.contains_key(quantity) { "free, pinned" } else { "free" }.into()
            }
            None => Coefficient::from(value.clone()).into(),
        };
        let general = (!weights.free.is_empty()).then(|| vec![general]);
        [parts![code(format!("W({quantity})"))]].into_iter().chain(general).chain([parts![value.clone()]]).collect()
    };
    let titles: &[&str] =
        if weights.free.is_empty() { &["weight", "value"] } else { &["weight", "in general", "in use"] };
    let working = vec![heading("Balance equations"), table(&["term", "balances", "equation"], balances)];
    let solution = [Block::Working(working), heading("Weights"), table(titles, weights.values.iter().map(row))];
    solution.into_iter().chain(notes(weights, pins)).collect()
}

impl Command<'_> {
    pub fn weights(&self, system: &System) -> Parsed<Weights> {
        Ok(Weights::new(system, &self.state.pins, self.context)?)
    }

    fn quantity(&self, system: &System, Named { name, span }: &Named) -> Parsed<Quantity> {
        let unknowns = system.unknowns.iter().copied().map(Quantity::Unknown);
        let parameters = system.parameters.iter().copied().map(Quantity::Parameter);
        let all = unknowns.chain(system.axes().into_iter().map(Quantity::Derivative)).chain(parameters).collect_vec();
        let names = all.iter().map(Quantity::to_string).collect_vec();
        names.iter().position(|other| other == name.name()).map(|place| all[place]).ok_or_else(|| {
            let listing = format!("the system has {}", names.join(", "));
            let advice = suggestion(name.name(), names.iter().map(String::as_str), &listing);
            Fault::at(span, format!("`{name}` has no weight in this system; {advice}"))
        })
    }

    pub fn weighted(&mut self, names: &[Named]) -> Parsed<Report> {
        let mut blocks = Vec::new();
        for named @ Named { name, span } in names {
            check_name(named)?;
            if self.state.is_system_unknown(*name) {
                return Err(Fault::at(span, format!("`{name}` is an unknown, and has a weight already")));
            }
            if !self.state.is_system_parameter(*name) {
                blocks
                    .push(say(Tone::Plain, format!("No system has {name} yet; it may have a weight in the next one.")));
            }
            self.state.pins.weighted.insert(*name);
        }
        if blocks.len() < names.len() {
            blocks.extend(summary(&self.weights(&*self.state.system()?)?, &self.state.pins));
        }
        Ok(Report::of(blocks).with("weighted", Data::list(self.state.pins.weighted.iter().copied())))
    }

    pub fn pin_weights(&mut self, pins: &[(Named, Rational)]) -> Parsed<Report> {
        let system = self.state.system()?;
        let earlier = std::mem::take(&mut self.state.pins.values);
        for (named, value) in pins {
            let quantity = self.quantity(&system, named)?;
            if value.is_negative() || quantity == Quantity::Derivative(Axis::X) && !value.is_one() {
                return Err(Fault::at(&named.span, "a weight cannot be negative, and W(Dx) is always 1"));
            }
            self.state.pins.values.insert(quantity, value.clone());
        }
        self.state.pins.values.remove(&Quantity::Derivative(Axis::X));
        let mut dropped = Vec::new();
        for (quantity, value) in earlier {
            if self.state.pins.values.contains_key(&quantity) {
                continue;
            }
            self.state.pins.values.insert(quantity, value);
            if let Err(Failure::Refused(_)) = Weights::new(&system, &self.state.pins, self.context) {
                self.state.pins.values.remove(&quantity);
                dropped.push(format!("W({quantity})"));
            }
        }
        let weights = self.weights(&system)?;
        let mut blocks = derivation(&weights, &self.state.pins);
        if !dropped.is_empty() {
            blocks.push(say(
                Tone::Warning,
                format!("The earlier pin on {} no longer fits, and is gone.", dropped.join(", ")),
            ));
        }
        Ok(Report::of(blocks)
            .with("weights", Data::map(weights.values.clone()))
            .with("free", weights.free.len())
            .with("auxiliary", weights.auxiliary))
    }
}
