//! Bessel functions. Their names are not reserved: a model's own `J0` keeps its meaning.

use super::scope::{PARAMETERS, Scope};
use crate::inside::model::read::syntax::Expr;
use crate::inside::model::readable;
use crate::inside::model::remark::{Checked, refuse};
use crate::inside::program::{HIGHEST_BESSEL_ORDER, Id, Var, is_bessel_order};

const ANY_ORDER: &str = "besselj";
/// Each with its order.
const FIXED_ORDERS: [(&str, f64); 4] = [("J0", 0.0), ("J1", 1.0), ("J_0", 0.0), ("J_1", 1.0)];

fn fixed_order(name: &str) -> Option<f64> {
    FIXED_ORDERS.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
}

pub(super) fn is_bessel(name: &str) -> bool {
    name.eq_ignore_ascii_case(ANY_ORDER) || fixed_order(name).is_some()
}

impl Scope<'_> {
    pub(super) fn bessel(&mut self, whole: &Expr, name: &str, arguments: &[Expr]) -> Checked<Id> {
        let (order, argument) = match (fixed_order(name), arguments) {
            (Some(order), [argument]) => (self.graph.constant(order), argument),
            (None, [order, argument]) => (self.bessel_order(order)?, argument),
            (Some(_), _) => return refuse(&whole.span, format!("`{name}` takes 1 argument, not {}.", arguments.len())),
            (None, _) => {
                return refuse(&whole.span, format!("`{name}` takes an order and an argument: `{name}(0, x)`."));
            }
        };
        let argument = self.lower(argument)?;
        if self.is_complex(argument) {
            return refuse(&whole.span, "A Bessel function takes only a real argument.");
        }
        Ok(self.graph.bessel(order, argument))
    }

    /// An order that is a function's argument is known only in each call.
    fn bessel_order(&mut self, order: &Expr) -> Checked<Id> {
        let id = self.lower(order)?;
        let is_argument = |var: &Var| matches!(var, Var::Placeholder(_));
        if !self.arguments.is_empty() && self.graph.vars(&[id]).iter().any(is_argument) {
            return Ok(id);
        }
        let value = (self.dependence(id) & !PARAMETERS == 0).then(|| self.present_value(id));
        if value.is_some_and(is_bessel_order) {
            return Ok(id);
        }
        let found = value.map_or("varies".into(), |value| format!("is {}", readable(value)));
        let rule = format!("a whole number from -{HIGHEST_BESSEL_ORDER} to {HIGHEST_BESSEL_ORDER}");
        refuse(&order.span, format!("The order of a Bessel function must be {rule}, and this one {found}."))
    }
}
