//! The symbol `rateOf`. Each rate that is asked for gets a name, which is defined once all equations are known.

use super::super::expr::Expr;
use super::super::system::{Kind, undefined, wish};
use super::super::{Checked, quote, refuse};
use super::Reader;
use super::quantities::Species;

fn rate_id(id: &str) -> String {
    format!("{}_rate#rate#{id}", wish(id))
}

impl Reader<'_> {
    pub fn rate_of(&mut self, id: &str, line: usize) -> Expr {
        self.rates_wanted.push((id.into(), line));
        Expr::name(&rate_id(id))
    }

    pub fn define_rates(&mut self) -> Checked<()> {
        // The list grows as it is worked through.
        let mut next = 0;
        while let Some((id, line)) = self.rates_wanted.get(next).cloned() {
            next += 1;
            if self.system.get(&rate_id(&id)).is_none() {
                let rate = self.rate(&id, line)?;
                self.system.add(&rate_id(&id), Kind::Formula(rate), line, "")?;
            }
        }
        Ok(())
    }

    fn rate(&mut self, id: &str, line: usize) -> Checked<Expr> {
        if let Some(Species { amount: Some(amount), compartment: Some(size), .. }) = self.species.get(id) {
            let [amount, size] = [amount, size].map(String::clone);
            let dilution = Expr::name(id).times(&self.rate_of(&size, line));
            return Ok(self.rate_of(&amount, line).minus(&dilution).over(&Expr::name(&size)));
        }
        match self.system.kind(id) {
            None => undefined(id, line),
            Some(Kind::Unknown { rate, .. }) => Ok(rate.clone()),
            Some(Kind::Constant(_) | Kind::Unset) => Ok(Expr::number(0.0)),
            Some(_) => {
                refuse(line, format!("`rateOf` needs the rate of {}, which a formula defines.", quote(wish(id))))
            }
        }
    }
}
