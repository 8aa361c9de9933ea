//! What a name, or a name with a bracket after it, stands for.

use super::scope::{FIRST_RATE, PARAMETERS, Scope};
use super::suggest;
use super::survey::Derivative;
use crate::inside::model::read::builtin::Builtin;
use crate::inside::model::read::syntax::{Expr, Symbol};
use crate::inside::model::remark::{Checked, Finding, MOST_REMARKS, Span, refuse};
use crate::inside::program::{Id, Var};

impl Scope<'_> {
    /// `arguments` are those in the bracket that follows, if one does.
    pub fn symbol(&mut self, symbol: &Symbol, span: &Span, arguments: Option<&[Expr]>) -> Checked<Id> {
        let (survey, name) = (self.survey, symbol.name.as_str());
        if let Some(value) = self.complex_symbol(symbol, span)? {
            return Ok(value);
        }
        if let Some(k) = self.arguments.iter().position(|&argument| argument == name).filter(|_| symbol.is_plain()) {
            return Ok(self.graph.var(Var::Placeholder(k as u32)));
        }
        if let Some(derivative) = self.derivative(symbol, span)? {
            return self.state(derivative, span);
        }
        if let Some(k) = survey.coordinate(name) {
            return Ok(self.graph.var(if k == 0 { Var::Time } else { Var::Space(k as u8 - 1) }));
        }
        match (survey.definition_named.get(name), name) {
            (Some(&k), _) if survey.definitions[k].arguments.is_empty() => Ok(self.definition(k)?.0),
            _ if self.damaged.iter().any(|damaged| damaged == name) => refuse(span, ""),
            _ if self.is_function(name) => refuse(span, format!("`{name}` is a function: write `{name}(…)`.")),
            (_, "pi" | "π" | "Pi" | "PI") => Ok(self.graph.constant(std::f64::consts::PI)),
            (_, "e") => Ok(self.graph.constant(std::f64::consts::E)),
            _ if self.mistakes.len() >= MOST_REMARKS => refuse(span, ""),
            _ => {
                let mut known: Vec<&str> = self.arguments.to_vec();
                known.extend(survey.dependents.iter().map(|dependent| dependent.name.as_str()));
                known.extend(survey.definitions.iter().map(|definition| definition.name));
                known.extend(survey.coordinates.iter().map(|coordinate| coordinate.name));
                let used = suggest::Use {
                    name,
                    span,
                    text: self.text,
                    is_applied: arguments.is_some(),
                    is_of_time: arguments
                        .is_some_and(|arguments| arguments.len() > 1 || survey.are_coordinates(arguments)),
                    variable: survey.coordinates[0].name,
                };
                let mistake = suggest::unknown_name(&used, &known);
                let has_spare_equation = survey.equations.len() > survey.dependents.len() && !survey.is_pde();
                Err(if has_spare_equation { suggest::as_algebraic(mistake, &used, survey) } else { mistake })
            }
        }
    }

    fn definition(&self, k: usize) -> Checked<(Id, usize)> {
        self.values[k].ok_or(Finding::silent())
    }

    pub fn derivative(&self, symbol: &Symbol, span: &Span) -> Checked<Option<Derivative>> {
        self.survey.derivative(symbol).transpose().or_else(|by| {
            refuse(
                span,
                format!("This is a derivative by `{by}`, which has no span. Give it one, such as `{by} = 0..1`."),
            )
        })
    }

    pub fn state(&mut self, Derivative { of, counts: [time, x, y] }: Derivative, span: &Span) -> Checked<Id> {
        let dependent = &self.survey.dependents[of];
        let var = match time.cmp(&dependent.order) {
            _ if x + y > 0 && dependent.is_number => return Ok(self.graph.constant(0.0)),
            _ if x + y > 4 => return refuse(span, "The limit is four derivatives in space."),
            std::cmp::Ordering::Less => Var::State((dependent.first_state + time) as u32, [x as u8, y as u8]),
            _ if dependent.order == 0 => return refuse(span, ""),
            _ if dependent.is_algebraic && self.survey.is_pde() => {
                return refuse(span, "This derivative in time is higher than any in the equations.");
            }
            std::cmp::Ordering::Equal if x + y == 0 => Var::Placeholder(FIRST_RATE + of as u32),
            std::cmp::Ordering::Equal => {
                return refuse(
                    span,
                    "The highest derivative in time can carry one in space only if it does in an equation.",
                );
            }
            _ => {
                let highest = self.survey.state_name(of, dependent.order);
                return refuse(
                    span,
                    format!("This derivative is higher than `{highest}`, the highest in the equations."),
                );
            }
        };
        Ok(self.graph.var(var))
    }

    pub fn apply(&mut self, whole: &Expr, symbol: &Symbol, arguments: &[Expr]) -> Checked<Id> {
        if self.is_function(&symbol.name) {
            return self.call(whole, &symbol.name, arguments);
        } else if let Some(value) = self.extra(whole, &symbol.name, arguments) {
            return value;
        }
        let span = &whole.span;
        let value = self.symbol(symbol, span, Some(arguments))?;
        if self.survey.are_coordinates(arguments) {
            if self.dependence(value) & !PARAMETERS != 0 {
                return Ok(value);
            }
            let (written, t) = (self.quote(whole), self.quote(&arguments[0]));
            let readings =
                format!("For the product write `{symbol}*{t}`; for a function, define it as `{written} = …`");
            return refuse(span, format!("`{written}` reads as a function, but `{symbol}` is a constant. {readings}."));
        }
        if let [argument] = arguments {
            if self.is_delayed(symbol, argument) {
                return self.at_other_time(whole, symbol, argument);
            }
            let (factor, bracket) = self.factors(whole, symbol, argument)?;
            return Ok(self.graph.mul(factor, bracket));
        }
        let is_field = self.survey.derivative(symbol).is_some() && self.survey.is_pde();
        if !is_field {
            let hint = self.decimal_hint(arguments);
            return refuse(span, format!("`{symbol}` cannot take these arguments. It is no function.{hint}"));
        }
        self.placed(whole, value, arguments)
    }

    /// The one coordinate that a condition's arguments fix, and its value. Their order is free: `u(x, 0)`, `u(0, x)`.
    pub fn place(&mut self, whole: &Expr, arguments: &[Expr]) -> Checked<(usize, Id)> {
        let survey = self.survey;
        let fixed = arguments.iter().find(|a| a.as_name().is_none_or(|name| survey.coordinate(name).is_none()));
        let is_number =
            |symbol: &&Symbol| matches!(survey.derivative(symbol), Some(Ok(d)) if survey.dependents[d.of].is_number);
        let is_number = whole.symbols().first().is_some_and(is_number);
        match (survey.missing_coordinates(arguments).as_slice(), fixed) {
            (&[coordinate], Some(fixed)) if arguments.len() == survey.coordinates.len() => {
                Ok((coordinate, self.constant(fixed, "The place of a condition")?))
            }
            (_, Some(time)) if arguments.len() == 1 && is_number => {
                Ok((0, self.constant(time, "The place of a condition")?))
            }
            _ => {
                let names: Vec<&str> = survey.coordinates.iter().map(|coordinate| coordinate.name).collect();
                let hint = self.decimal_hint(arguments);
                refuse(
                    &whole.span,
                    format!(
                        "A condition names `({})` with just one of them replaced by a number.{hint}",
                        names.join(", ")
                    ),
                )
            }
        }
    }

    /// The two factors of `name(…)`, unless it reads as an unknown at one time.
    pub fn factors(&mut self, whole: &Expr, symbol: &Symbol, argument: &Expr) -> Checked<(Id, Id)> {
        let factor = self.symbol(symbol, &whole.span, Some(std::slice::from_ref(argument)))?;
        let bracket = self.lower(argument)?;
        self.note_product(whole, symbol, argument, [factor, bracket]);
        if self.survey.derivative(symbol).is_some() && !self.arguments.contains(&symbol.name.as_str()) {
            let (written, product) = (self.quote(whole), format!("{symbol}*({})", self.quote(argument)));
            if self.graph.as_constant(bracket).is_some() {
                let mend = format!(
                    "For that, give the value a name and use it in both places; for the product, write `{product}`"
                );
                return refuse(
                    &whole.span,
                    format!("`{written}` reads as the value of `{symbol}` at one time. {mend}."),
                );
            }
        }
        Ok((factor, bracket))
    }

    fn decimal_hint(&self, arguments: &[Expr]) -> &'static str {
        let is_digit = |k: usize| self.text.as_bytes()[k].is_ascii_digit();
        let is_decimal = |pair: &[Expr]| {
            pair[0].span.end + 1 == pair[1].span.start && is_digit(pair[0].span.end - 1) && is_digit(pair[1].span.start)
        };
        if arguments.windows(2).any(is_decimal) { " Numbers take a decimal point: `0.5`, not `0,5`." } else { "" }
    }

    fn call(&mut self, whole: &Expr, name: &str, arguments: &[Expr]) -> Checked<Id> {
        let own = self.survey.definition_named.get(name).copied();
        let builtin = Builtin::named(name).filter(|_| own.is_none());
        let count = own.map_or(0, |k| self.survey.definitions[k].arguments.len());
        let wanted = builtin.map_or(count..=count, Builtin::arguments);
        if !wanted.contains(&arguments.len()) {
            let (count, hint) = (*wanted.start(), self.decimal_hint(arguments));
            let noun = if count == 1 { "argument" } else { "arguments" };
            return refuse(&whole.span, format!("`{name}` takes {count} {noun}, not {}.{hint}", arguments.len()));
        }
        let values = self.lower_all(arguments.iter())?;
        if let Some(builtin) = builtin {
            return Ok(self.build(builtin, &values));
        }
        let (body, size) = self.definition(own.unwrap_or(0))?;
        self.expanded += size;
        if self.is_too_large() {
            return Ok(body); // `lower` refuses it.
        } else if let Some(value) = self.complex_call(whole, own.unwrap_or(0), &values) {
            return value;
        }
        let values: Vec<(Var, Id)> = (0..).map(Var::Placeholder).zip(values).collect();
        Ok(self.graph.assign(&[body], &values)[0])
    }
}
