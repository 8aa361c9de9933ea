//! Values at earlier times: `x(t - 1)` and `delay(x, 1)`. Each becomes one more unknown, after the others.

use super::scope::{COORDINATES, PARAMETERS, Scope, UNKNOWNS};
use super::survey::Survey;
use crate::inside::model::read::expression::two_readings;
use crate::inside::model::read::lexer::tokenize;
use crate::inside::model::read::syntax::{Expr, Operator, Shape, Symbol};
use crate::inside::model::remark::{Checked, Finding, Fix, Span, refuse};
use crate::inside::model::{Delays, Lag, MOST_UNKNOWNS, Model, Moment, Unknown};
use crate::inside::program::{Id, Var};
use std::collections::BTreeMap;

/// `delay(x, tau)` is any expression as it was a time `tau` ago.
pub const DELAY: &str = "delay";
/// Of a lag that itself reads an earlier value, and so on.
const DEEPEST: usize = 4;
/// In bytes, of a time that is put together from several.
const LONGEST_SPELLING: usize = 60;

#[derive(Default)]
pub struct Lookups {
    entries: Vec<Lookup>,
    known: BTreeMap<(usize, Id), usize>,
    /// For the first one that is written as a product could be: how it was read, and the product.
    doubt: Option<(Span, String)>,
    /// For the first product that is written as a delay could be: the mistake that it is beside a real delay.
    ambiguity: Option<Finding>,
}

/// An unknown at an earlier time.
#[derive(Clone)]
struct Lookup {
    source: usize,
    when: When,
    depth: usize,
    span: Span,
}

#[derive(Clone)]
struct When {
    time: Id,
    spelling: String,
}

impl Lookups {
    /// Where each is written.
    pub fn spans(&self) -> impl Iterator<Item = &Span> {
        self.entries.iter().map(|lookup| &lookup.span)
    }
}

impl Scope<'_> {
    /// Whether `symbol(argument)` is an unknown at another time, and no product.
    pub fn is_delayed(&self, symbol: &Symbol, argument: &Expr) -> bool {
        let is_time = |expr: &Expr| expr.as_name() == Some(self.survey.coordinates[0].name);
        let is_other_time = match &argument.shape {
            Shape::Chain(first, rest) => {
                is_time(first) || matches!(&rest[..], [(Operator::Times | Operator::Beside, t)] if is_time(t))
            }
            Shape::Negative(a) => is_time(a),
            _ => false,
        };
        is_other_time && self.survey.derivative(symbol).is_some() && !self.arguments.contains(&symbol.name.as_str())
    }

    /// Takes note of `symbol(argument)` as the product of these factors. `x(2t - 1)` has always been one.
    pub fn note_product(&mut self, whole: &Expr, symbol: &Symbol, argument: &Expr, [factor, bracket]: [Id; 2]) {
        let is_time = self.dependence(bracket) & !PARAMETERS == COORDINATES;
        if is_time && self.dependence(factor) & UNKNOWNS != 0 && self.lookups.ambiguity.is_none() {
            let [at, t] = [&self.quote(argument), self.survey.coordinates[0].name];
            let [product, delay] = [format!("{symbol}*({at})"), format!("{DELAY}({symbol}, {t} - ({at}))")];
            self.lookups.ambiguity = two_readings::<()>(self.text, &whole.span, &product, &delay).err();
        }
    }

    /// `x(t - 1)`.
    pub fn at_other_time(&mut self, whole: &Expr, symbol: &Symbol, argument: &Expr) -> Checked<Id> {
        let value = self.symbol(symbol, &whole.span, None)?;
        let when = When { time: self.lower(argument)?, spelling: argument.to_string() };
        let product = format!("{symbol}*({})", self.quote(argument));
        let delayed = self.delayed(value, &when, &whole.span).map_err(|mistake| Finding {
            message: format!("{} For the product, write `{product}`.", mistake.message),
            ..mistake
        })?;
        self.lookups.doubt.get_or_insert((whole.span.clone(), product));
        Ok(delayed)
    }

    /// `delay(of, lag)`.
    pub fn delay(&mut self, whole: &Expr, of: &Expr, lag: &Expr) -> Checked<Id> {
        let values = self.lower_all([of, lag].into_iter())?;
        let now = self.graph.var(Var::Time);
        let t = self.survey.coordinates[0].name;
        let is_sum =
            matches!(&lag.shape, Shape::Chain(_, rest) if matches!(rest[0].0, Operator::Plus | Operator::Minus));
        let spelling = if is_sum { format!("{t} - ({lag})") } else { format!("{t} - {lag}") };
        let when = When { time: self.graph.sub(now, values[1]), spelling };
        self.delayed(values[0], &when, &whole.span)
    }

    /// An expression as it is at another time.
    fn delayed(&mut self, value: Id, when: &When, span: &Span) -> Checked<Id> {
        if self.survey.is_pde() {
            return refuse(span, "This reads as a delay, which a PDE cannot have here.");
        } else if self.is_complex(value) {
            return self.by_parts(value, |scope, part| scope.delayed(part, when, span));
        }
        if self.graph.vars(&[value, when.time]).iter().any(|var| matches!(var, Var::Placeholder(_) | Var::Mode(_))) {
            let cause = "a highest derivative, an impulse or a function's argument";
            return refuse(span, format!("A delay cannot hold {cause}, so neutral equations are not solved."));
        }
        let mut earlier = Vec::new();
        for var in self.graph.vars(&[value]) {
            match var {
                Var::Time => earlier.push((var, when.time)),
                Var::State(row, _) => earlier.push((var, self.delayed_unknown(row as usize, when, span)?)),
                _ => {}
            }
        }
        Ok(self.graph.assign(&[value], &earlier)[0])
    }

    fn delayed_unknown(&mut self, row: usize, when: &When, span: &Span) -> Checked<Id> {
        let Some(inner) = self.lookup_of(Var::state(row)).cloned() else { return self.look_up(row, when, span) };
        let t = self.survey.coordinates[0].name;
        let mut spelling = inner.when.spelling;
        for token in tokenize(&spelling).into_iter().rev() {
            if spelling[token.span.clone()] == *t {
                spelling.replace_range(token.span, &format!("({})", when.spelling));
            }
        }
        if spelling.len() > LONGEST_SPELLING {
            spelling = format!("{t} - lag{}", self.lookups.entries.len());
        }
        let both = When { time: self.delayed(inner.when.time, when, span)?, spelling };
        self.look_up(inner.source, &both, span)
    }

    fn lookup_of(&self, var: Var) -> Option<&Lookup> {
        let Var::State(row, _) = var else { return None };
        self.lookups.entries.get((row as usize).checked_sub(self.survey.states())?)
    }

    fn look_up(&mut self, source: usize, when: &When, span: &Span) -> Checked<Id> {
        let inner = self.graph.vars(&[when.time]).into_iter().filter_map(|var| Some(self.lookup_of(var)?.depth));
        let depth = 1 + inner.max().unwrap_or(0);
        let Lookups { entries, known, .. } = &mut self.lookups;
        if depth > DEEPEST || entries.len() == MOST_UNKNOWNS {
            let limits = format!("{MOST_UNKNOWNS} earlier values, and {DEEPEST} levels of lags that depend on such");
            return refuse(span, format!("The model has too many delays; the limits are {limits}."));
        }
        let number = *known.entry((source, when.time)).or_insert_with(|| {
            entries.push(Lookup { source, when: when.clone(), depth, span: span.clone() });
            entries.len() - 1
        });
        Ok(self.graph.var(Var::state(self.survey.states() + number)))
    }
}

/// In a model with delays, no product may look like one. And a history must be that of some delay.
pub fn check_readings(lookups: &Lookups, survey: &Survey) -> Checked<()> {
    match (&lookups.ambiguity, survey.histories.first()) {
        (_, None) if lookups.entries.is_empty() => Ok(()),
        (Some(mistake), _) => Err(mistake.clone()),
        (None, Some(history)) if lookups.entries.is_empty() => refuse(
            &history.span,
            "This is a history, but the model has no delay. Write one as `x(t - 1)` or `delay(x, 1)`.",
        ),
        _ => Ok(()),
    }
}

/// Adds the lookups to the model as unknowns. `histories` hold each of the others before the start, as a function of
/// time. `None` if there is no delay.
pub fn attach(model: &mut Model, lookups: &Lookups, histories: &[Id]) -> Checked<Option<Delays>> {
    let Some(depth) = lookups.entries.iter().map(|lookup| lookup.depth).max() else { return Ok(None) };
    let states = model.unknowns.len();
    let start = model.ends[0];
    let now = model.graph.var(Var::Time);
    let unknowable = model.graph.constant(f64::NAN);
    let mut delays = Delays { depth, ..Delays::default() };
    let mut moments: BTreeMap<Id, usize> = BTreeMap::new();
    let mut values: BTreeMap<Id, Id> = BTreeMap::new();
    for Lookup { source, when, .. } in &lookups.entries {
        let graph = &mut model.graph;
        let time = graph.substitute(&[when.time], |id| values.get(&id).copied())[0];
        let moment = *moments.entry(time).or_insert_with(|| {
            delays.moments.push(Moment { time, is_past: graph.at_least(now, time) });
            delays.moments.len() - 1
        });
        // The history is read no later than the start, so that its own switches rest from then on.
        let is_solved = graph.at_least(time, start);
        let in_history = graph.select(is_solved, start, time);
        let history = graph.assign(&[histories[*source]], &[(Var::Time, in_history)])[0];
        let own = graph.var(Var::state(model.unknowns.len()));
        let value = graph.select(is_solved, own, history);
        values.insert(own, value);
        delays.lags.push(Lag { source: *source, moment, value });

        let Unknown { ref name, initial, derivative, .. } = model.unknowns[*source];
        let name = format!("{name}({})", when.spelling);
        model.unknowns.push(Unknown { name, rate: unknowable, initial, derivative, orders: [0; 2] });
    }
    model.substitute(&values);
    for (number, lag) in delays.lags.iter().enumerate() {
        model.unknowns[states + number].initial = model.at_start(lag.value);
    }
    check_start(model, &delays, lookups)?;
    Ok(Some(delays))
}

fn check_start(model: &Model, delays: &Delays, lookups: &Lookups) -> Checked<()> {
    let values = model.values_at(model.span()[0], &model.initial_state());
    let names = model.unknowns[model.unknowns.len() - delays.lags.len()..].iter().map(|unknown| &unknown.name);
    for ((lag, lookup), name) in delays.lags.iter().zip(&lookups.entries).zip(names) {
        if values[delays.moments[lag.moment].is_past.index()] == 0.0 {
            let mistake =
                Finding::new(&lookup.span, format!("`{name}` looks ahead. A delay reads only earlier times."));
            return Err(with_product(mistake, lookups));
        } else if !values[lag.value.index()].is_finite() {
            return refuse(
                &lookup.span,
                format!("At the start, `{name}` is not a finite number. Check the history, and how far back it goes."),
            );
        }
    }
    Ok(())
}

/// For a text with no history, in which nothing else shows that a delay is meant.
pub fn reading(lookups: &Lookups) -> Option<Finding> {
    let (span, _) = lookups.doubt.as_ref()?;
    let message = "This is read as a delay, with the start's value as the history before it.";
    Some(with_product(Finding::new(span, message), lookups))
}

fn with_product(finding: Finding, lookups: &Lookups) -> Finding {
    let Some((span, product)) = lookups.doubt.as_ref().filter(|doubt| doubt.0 == finding.span) else { return finding };
    let message = format!("{} For the product, write `{product}`.", finding.message);
    Finding { message, ..finding }.with_fix(Fix::write(span, product))
}
