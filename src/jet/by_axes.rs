//! The flux of a divergence that integration by parts leaves, such as `g(u, v)*(u_x*v_y - u_y*v_x)`.
//!
//! Let `f = Div' A + D_y B`, where `Div'` leaves out the last axis `y`. The Euler operators in the other axes kill `A`.
//! They give the Euler images of `B`, and integrating those gives `B`. Then `f - D_y B` is a divergence in fewer axes.

use std::collections::BTreeMap;

use super::by_variables::by_variables;
use super::integral::integral;
use super::quotient::{lowest_terms, simplified};
use super::zero::decided;
use super::{Axis, Expr, Orders, Var, euler};
use crate::context::{Context, Outcome};

/// Each round removes one derivative from one image, so this many are more than any real case needs.
const MOST_ROUNDS: usize = 200;

/// `f` must be a divergence. `None` if the integrals that were found do not add up to its flux.
pub fn flux_by_axes(f: &Expr, axes: &[Axis], context: &Context) -> Outcome<Option<Vec<Expr>>> {
    let Some((last, others)) = axes.split_last() else { return Ok(f.is_zero().then(Vec::new)) };
    if others.is_empty() {
        let inverse = by_variables(&lowest_terms(f, context)?, axes, context)?;
        return Ok(decided(&inverse.remainder, context)?.is_zero().then_some(inverse.flux));
    }
    // The image of `D_y B` for `w` is `D_y` of that of `B`, plus the image of `B` for the variable below `w`.
    let (mut pending, mut images) = (euler::images(f, others, context)?, BTreeMap::new());
    while let Some((var, image)) = pending.pop_last() {
        let Some(lower) = var.lowered(*last) else { continue };
        let entry = pending.entry(lower).or_default();
        *entry = simplified(&(&*entry - &image.total(*last, context)?), context)?;
        images.insert(lower, image);
    }
    let Some(component) = lagrangian(images, others, context)? else { return Ok(None) };
    let rest = simplified(&(f - &component.total(*last, context)?), context)?;
    Ok(flux_by_axes(&rest, others, context)?.map(|flux| [flux, vec![component]].concat()))
}

/// An expression with these Euler images. If the image for `w` leads with the derivative `z_(i + j)`, its slope there is
/// `(-1)^|i|` times the second derivative of the expression in `w_i` and `z_j`.
fn lagrangian(mut images: BTreeMap<Var, Expr>, axes: &[Axis], context: &Context) -> Outcome<Option<Expr>> {
    let along = |var: Var| Orders::from_counts(var.orders.counts().filter(|(axis, _)| axes.contains(axis)));
    let mut sum = Expr::zero();
    for _ in 0..MOST_ROUNDS {
        for image in images.values_mut() {
            *image = lowest_terms(&decided(image, context)?, context)?;
        }
        images.retain(|_, image| !image.is_zero());
        let places =
            images.iter().flat_map(|(own, image)| image.vars().into_iter().chain([*own]).map(|var| (*own, var)));
        let Some((own, top)) = places.max_by_key(|(own, var)| (along(*var), *var, *own)) else { return Ok(Some(sum)) };
        let steps: Vec<Axis> =
            along(top).counts().flat_map(|(axis, n)| std::iter::repeat_n(axis, n as usize)).collect();
        let moved = Orders::from_counts(steps.iter().skip(1).step_by(2).map(|axis| (*axis, 1)));
        let part = match top.orders.minus(moved).filter(|_| !steps.is_empty()) {
            None => integral(&images[&own], own, context)?,
            Some(orders) => {
                let slope = simplified(&images[&own].partial(top), context)?;
                let slope = if moved.total() % 2 == 1 { -slope } else { slope };
                let once = integral(&slope, Var { orders, ..top }, context)?;
                integral(&once, Var { orders: own.orders.plus(moved), ..own }, context)?
            }
        };
        for (var, image) in euler::images(&part, axes, context)? {
            let entry = images.entry(var).or_default();
            *entry = &*entry - &image;
        }
        sum = sum + part;
    }
    Ok(None)
}
