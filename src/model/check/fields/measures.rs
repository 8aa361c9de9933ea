//! A field's value at a point, and its integral. Each is one more unknown, after those that the text names.

use super::INTEGRAL;
use crate::inside::model::check::scope::Scope;
use crate::inside::model::read::syntax::{Expr, Shape};
use crate::inside::model::remark::{Checked, Span, refuse};
use crate::inside::model::{MOST_FIELDS, Reach};
use crate::inside::program::{Id, Var};

pub struct Measure {
    pub of: Id,
    /// Along each axis.
    pub reaches: Vec<Reach>,
    pub name: String,
    pub span: Span,
}

impl Scope<'_> {
    /// An expression of the fields, at the place that the arguments give.
    pub fn placed(&mut self, whole: &Expr, value: Id, arguments: &[Expr]) -> Checked<Id> {
        let survey = self.survey;
        let axes = survey.coordinates.len() - 1;
        let is_point = arguments.len() == axes + 1 && survey.missing_coordinates(arguments) == Vec::from_iter(1..=axes);
        if self.places.is_some() && !(is_point && axes > 1) {
            let place = self.place(whole, arguments)?;
            if self.fields.own_places.as_ref().is_none_or(|own| own.contains(&place)) {
                self.places.get_or_insert_default().push(place);
                self.fields.first_value.get_or_insert(value);
                return Ok(value);
            }
        }
        if !is_point {
            let example = ["t", "0", "0"][..=axes].join(", ");
            let rule =
                format!("Outside a condition, a field's value is taken now and at one point, as in `u({example})`");
            return refuse(&whole.span, format!("`{}` cannot stand here. {rule}.", self.quote(whole)));
        }
        let fixed = arguments.iter().filter(|a| a.as_name() != Some(survey.coordinates[0].name));
        let reaches = fixed.map(|place| self.constant(place, "The place of a field's value").map(Reach::At));
        let reaches: Vec<Reach> = reaches.collect::<Checked<_>>()?;
        self.measure(whole, value, &reaches)
    }

    /// `integral(u, x, 0, 1)`. In a plane it has both directions, in one call or in two.
    pub fn integral(&mut self, whole: &Expr, arguments: &[Expr]) -> Checked<Id> {
        let survey = self.survey;
        let mut ranges = Vec::new();
        let mut call = arguments;
        let integrand = loop {
            let (first, rest) = (unbracketed(&call[0]), &call[1..]);
            ranges.extend(rest.chunks(3));
            match &first.shape {
                Shape::Apply(inner, arguments)
                    if inner.name == INTEGRAL && ranges.len() + 1 < survey.coordinates.len() =>
                {
                    call = arguments;
                }
                _ => break first,
            }
        };
        let axes = &survey.coordinates[1..];
        let mut reaches = Vec::new();
        for axis in axes {
            let range = ranges.iter().find(|range| range[0].as_name() == Some(axis.name));
            let Some([_, from, to]) = range.filter(|_| ranges.len() == axes.len()) else {
                let example: String = axes.iter().map(|axis| format!(", {}, 0, 1", axis.name)).collect();
                return refuse(&whole.span, format!("An integral runs over space, as in `{INTEGRAL}(u{example})`."));
            };
            let role = "An integral's limit";
            reaches.push(Reach::Between([self.constant(from, role)?, self.constant(to, role)?]));
        }
        let places = self.places.take();
        let value = self.lower(integrand);
        self.places = places;
        self.measure(whole, value?, &reaches)
    }

    fn measure(&mut self, whole: &Expr, value: Id, reaches: &[Reach]) -> Checked<Id> {
        let arguments = 0..self.arguments.len() as u32;
        if self.graph.vars(&[value]).iter().any(|var| matches!(var, Var::Placeholder(k) if arguments.contains(k))) {
            return refuse(&whole.span, "This cannot depend on a function's argument. Name it, with no arguments.");
        }
        self.by_parts(value, |scope, of| {
            let written = scope.quote(whole);
            let measures = &mut scope.fields.measures;
            let known = measures.iter().position(|measure| measure.of == of && measure.reaches == reaches);
            let row = scope.survey.states() + known.unwrap_or(measures.len());
            if row >= MOST_FIELDS {
                let counted = "derivatives, integrals and values at points";
                return refuse(&whole.span, format!("The limit is {MOST_FIELDS} unknowns, with their {counted}."));
            } else if known.is_none() {
                let is_second_part = measures.iter().any(|measure| measure.name == written);
                let name = if is_second_part { format!("im({written})") } else { written };
                measures.push(Measure { of, reaches: reaches.to_vec(), name, span: whole.span.clone() });
            }
            Ok(scope.graph.var(Var::state(row)))
        })
    }
}

fn unbracketed(expr: &Expr) -> &Expr {
    if let Shape::Brackets(inner) = &expr.shape { unbracketed(inner) } else { expr }
}
