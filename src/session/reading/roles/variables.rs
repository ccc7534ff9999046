//! The independent variables of a statement, and which of them is the time.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::{Role, Roles};
use crate::algebra::Symbol;
use crate::jet::Axis;
use crate::session::reading::uses::{By, Derivative, Placement};
use crate::syntax::formula::Style;
use crate::syntax::subscript::{INDICES, TIMES};

impl Roles<'_> {
    /// The variables of a derivative, with those that it only implies.
    pub(super) fn variables(&self, derivative: &Derivative) -> Vec<Axis> {
        match derivative.by {
            By::Time => vec![self.time],
            By::Prime => Vec::from_iter(self.is_ordinary.then_some(self.time)),
            By::Space => self.premises.space(),
            _ => derivative.variables(&self.axes),
        }
    }

    /// Whether a derivative is one in independent variables, as far as those are known.
    pub(super) fn is_along_axes(&self, derivative: &Derivative) -> bool {
        let variables = self.variables(derivative);
        derivative.by == By::Space
            || !variables.is_empty()
                && (derivative.style == Style::Operator || variables.iter().all(|axis| self.axes.contains(axis)))
    }

    /// An `ode` evolves in the one variable that it differentiates in, and a `pde` without `t` in `tau` or `T`.
    pub(super) fn choose_time(&mut self, is_fixed: bool) {
        let (premises, state) = (self.premises, self.premises.state);
        let has_dots = self.uses.derivatives().any(|(_, derivative)| derivative.by == By::Time);
        if premises.sets_system() && state.time.is_none() && !is_fixed && !has_dots && self.time.is_continuous() {
            let named =
                self.uses.derivatives().filter(|(name, derivative)| name.is_some() || !derivative.is_tentative());
            let named = named.flat_map(|(_, derivative)| derivative.variables(&[])).unique().collect_vec();
            self.time = if self.is_ordinary { self.ordinary_time(named) } else { self.partial_time(named) }
                .unwrap_or(self.time);
        }
        let of_system = if let Some(grid) = self.grid {
            grid.indices().collect()
        } else {
            premises.system().map(|system| system.axes()).unwrap_or_default()
        };
        let declared = state.space.iter().copied().filter(|_| !self.is_ordinary);
        for axis in declared.chain(of_system).chain([self.time]).unique().collect_vec() {
            self.given.entry(axis.spelling()).or_insert(Role::Variable(axis));
            self.axes.push(axis);
        }
    }

    fn partial_time(&self, named: Vec<Axis>) -> Option<Axis> {
        let is_time = |axis: &Axis| TIMES.contains(&axis.name()) && !self.premises.state.space.contains(axis);
        let time = named.into_iter().filter(is_time).exactly_one().ok();
        let time = time.filter(|time| *time != Axis::T && !self.premises.is_known(time.spelling()))?;
        self.remarks.note(format!("`{time}` is read as the time; `time {time}` confirms it."));
        Some(time)
    }

    fn ordinary_time(&self, named: Vec<Axis>) -> Option<Axis> {
        let names = &self.uses.names;
        let is_primed_alone =
            |derivative: &Derivative| derivative.by == By::Prime && derivative.placement == Placement::Bare;
        let is_unknown = |name: Symbol| {
            let is_marked =
                |derivative: &Derivative| is_primed_alone(derivative) || derivative.variables(&[]) == [Axis::T];
            names.get(&name).is_some_and(|usage| !usage.calls.is_empty() || usage.derivatives.iter().any(is_marked))
        };
        let primed = names.values().flat_map(|usage| usage.calls()).filter(|call| call.is_primed);
        let arguments = primed.filter_map(|call| call.arguments.iter().exactly_one().ok()?.as_name());
        let all = named.into_iter().chain(arguments.map(|name| Axis::new(name.name())));
        let all = all.filter(|axis| *axis == Axis::T || !is_unknown(axis.spelling())).unique().collect_vec();
        let x = Axis::X.spelling();
        match all[..] {
            // A derivative in x on a lattice is more likely a slip than its time.
            [only] => Some(only).filter(|axis| !self.is_lattice() || !["x", "y", "n"].contains(&axis.name())),
            // `y'' = x y` is an equation in x.
            [] if names.contains_key(&x)
                && !is_unknown(x)
                && !self.premises.is_known(x)
                && self.uses.get("t").is_none() =>
            {
                self.remarks.note("Primes are read as derivatives in x; `time x` confirms it.".into());
                Some(Axis::X).filter(|_| !self.is_lattice())
            }
            _ => None,
        }
    }

    /// x, y, z and t are independent variables unless one is treated as an unknown, as in `y_x` and `x(t)`.
    pub(super) fn choose_usual_variables(&mut self, is_fixed: bool) {
        let along: BTreeSet<Axis> =
            self.uses.derivatives().flat_map(|(_, derivative)| derivative.variables(&self.axes)).collect();
        for axis in Axis::USUAL {
            let name = axis.spelling();
            let is_other_axis =
                |other: &Symbol| *other != name && (Axis::usual(other.name()).is_some() || self.axis(*other).is_some());
            // `Dx(y)` and `diff(x, x)` are sums that one might do by hand.
            let is_exercise = |derivative: &Derivative| {
                let is_total = derivative.style == Style::Total
                    && derivative.by != By::Time
                    && derivative.placement == Placement::Bare;
                is_total
                    || derivative.by == By::Space
                    || derivative.is_tentative()
                    || derivative.variables(&self.axes) == [axis]
            };
            let is_treated_as_unknown = self.uses.has(name, |usage| {
                usage.derivatives.iter().any(|by| !is_exercise(by))
                    || usage.calls().any(|call| {
                        call.names().is_some_and(|names| !names.is_empty() && names.iter().all(is_other_axis))
                    })
            });
            // In an `ode`, `diff(V, x)` is a partial derivative in the unknown x.
            if is_treated_as_unknown && (self.is_ordinary || !along.contains(&axis)) && !is_fixed {
                self.give(name, Role::Unknown);
            } else if !self.premises.lacks_space() && !self.is_lattice() {
                self.give(name, Role::Variable(axis));
            }
        }
        self.list_derivative_axes();
    }

    fn list_derivative_axes(&mut self) {
        let all =
            self.uses.derivatives().filter(|(_, by)| self.is_along_axes(by)).flat_map(|(_, by)| self.variables(by));
        self.derivative_axes = all.filter(|axis| !self.is_unknown(axis.spelling())).collect();
    }

    /// `u_rr`, `u(r, t)` and `diff(u, r)` make `r` a space variable, if `u` is an unknown.
    pub(super) fn find_new_variables(&mut self) {
        let is_index = |axis: &Axis| INDICES.contains(&axis.name());
        let mut new = Vec::new();
        for (name, derivative) in self.uses.derivatives() {
            let axes = derivative.variables(&self.axes).into_iter().filter(|axis| !self.axes.contains(axis)).unique();
            match derivative.by {
                By::Name(_) if !derivative.is_tentative() => new.extend(axes),
                _ if name.is_some_and(|name| self.may_vary(name))
                    || derivative.style == Style::Operator
                    || name.is_none() && !derivative.is_tentative() =>
                {
                    new.extend(axes.exactly_one().ok().filter(|axis| !is_index(axis)));
                }
                _ => {}
            }
        }
        for (_, usage) in self.uses.names.iter().filter(|(name, _)| self.may_vary(**name)) {
            let points =
                usage.calls().filter_map(|call| call.names()).filter(|names| names.contains(&self.time.spelling()));
            new.extend(points.flatten().map(|name| Axis::new(name.name())).filter(|axis| !is_index(axis)));
        }
        for axis in new.into_iter().filter(|_| !self.is_ordinary).collect_vec() {
            if !self.may_vary(axis.spelling()) && self.give(axis.spelling(), Role::Variable(axis)) {
                self.remarks.note(format!("`{axis}` is read as a space variable; `space {axis}` confirms it."));
            }
        }
        self.list_derivative_axes();
    }
}
