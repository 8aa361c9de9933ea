//! Values at the start. Ours are made of constants only, so what a file reads at the start gets a name: `x_0` for `x`.

use std::collections::HashSet;

use super::expr::{Expr, Op, Shape, TIME};
use super::system::{Kind, System, wish};
use super::{Checked, quote, refuse};

pub fn settle(system: &mut System) -> Checked<()> {
    if !system.quantities.iter().any(|quantity| matches!(quantity.kind, Kind::Unknown { .. } | Kind::Algebraic { .. }))
    {
        let clock = Kind::Unknown { start: Expr::number(0.0), rate: Expr::number(1.0) };
        system.add("elapsed#clock", clock, 1, "The file has no differential equation, and a model needs one.")?;
    }
    let mut starts =
        Starts { varying: system.varying(|_| true)?, time: Expr::number(system.start), wanted: Vec::new() };
    for quantity in &mut system.quantities {
        if let Kind::Constant(start) | Kind::Unknown { start, .. } | Kind::Algebraic { guess: start, .. } =
            &mut quantity.kind
        {
            check_start(start, quantity.line)?;
            *start = starts.of(start);
        }
    }
    while let Some(id) = starts.wanted.pop() {
        let start_id = start_id(&id);
        let Some(quantity) = system.get(&id).filter(|_| system.get(&start_id).is_none()) else { continue };
        let line = quantity.line;
        let kind = match quantity.kind.clone() {
            Kind::Unknown { start, rate } => {
                system.set(&id, Kind::Unknown { start: Expr::name(&start_id), rate }, line)?;
                Kind::Constant(start)
            }
            Kind::Formula(body) => check_start(&body, line).map(|()| Kind::Constant(starts.of(&body)))?,
            Kind::Algebraic { .. } => {
                return refuse(
                    line,
                    format!("A start reads {}, which this algebraic equation determines.", quote(wish(&id))),
                );
            }
            function => function.map(&mut |body| starts.of(body)),
        };
        system.add(&start_id, kind, line, "")?;
    }
    Ok(())
}

fn check_start(value: &Expr, line: usize) -> Checked<()> {
    if value.has_delay() { refuse(line, "A value at the start cannot hold a `delay`.") } else { Ok(()) }
}

fn start_id(id: &str) -> String {
    format!("{}_0#start#{id}", wish(id))
}

struct Starts {
    varying: HashSet<String>,
    time: Expr,
    /// The ids whose starts have been mentioned.
    wanted: Vec<String>,
}

impl Starts {
    fn of(&mut self, expr: &Expr) -> Expr {
        expr.rewrite(&mut |part| match part.shape() {
            Shape::Name(id) if id == TIME => Some(self.time.clone()),
            Shape::Name(id) => Some(Expr::name(&self.want(id)?)),
            Shape::Apply(Op::Call(id), values) => Some(Expr::apply(Op::Call(self.want(id)?), values.clone())),
            _ => None,
        })
    }

    fn want(&mut self, id: &str) -> Option<String> {
        self.wanted.push(self.varying.get(id)?.clone());
        Some(start_id(id))
    }
}
