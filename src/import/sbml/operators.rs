//! MathML's operators, in terms of those that our language has.

use super::super::expr::{Expr, Op, Relation};

const RELATIONS: [(&str, Relation); 6] = [
    ("lt", Relation::Less),
    ("leq", Relation::AtMost),
    ("gt", Relation::Greater),
    ("geq", Relation::AtLeast),
    ("eq", Relation::Equal),
    ("neq", Relation::Unequal),
];
const SAME: [&str; 14] =
    ["abs", "exp", "ln", "floor", "sin", "cos", "tan", "sec", "csc", "cot", "sinh", "cosh", "tanh", "sech"];
/// A factorial is written as a product, which has no value past this.
const LARGEST_FACTORIAL: u8 = 30;

/// `None` if there is no such operator with so many operands. `qualifier` is a root's degree or a logarithm's base.
pub fn apply(name: &str, operands: Vec<Expr>, qualifier: Option<Expr>) -> Option<Expr> {
    if let Some(&(_, relation)) = RELATIONS.iter().find(|(known, _)| *known == name) {
        let pairs = operands.windows(2).map(|pair| pair[0].compared(relation, &pair[1]));
        return Some(Expr::apply(Op::And, pairs.collect()));
    }
    Some(match (name, operands.as_slice()) {
        ("plus", _) => Expr::apply(Op::Sum, operands),
        ("times", _) => Expr::apply(Op::Product, operands),
        ("and", _) => Expr::apply(Op::And, operands),
        ("or", _) => Expr::apply(Op::Or, operands),
        ("xor", _) => operands.iter().fold(Expr::boolean(false), |a, b| either(&a, b)),
        ("min" | "max", [a]) => a.clone(),
        ("min", [_, _, ..]) => Expr::apply(Op::Builtin("min"), operands),
        ("max", [_, _, ..]) => Expr::apply(Op::Builtin("max"), operands),
        ("minus", [a, b]) => a.minus(b),
        ("divide", [a, b]) => a.over(b),
        ("power", [a, b]) => a.with(Op::Power, b),
        ("quotient", [a, b]) => a.over(b).truncated(),
        ("rem", [a, b]) => a.remainder(b),
        ("implies", [a, b]) => a.not().with(Op::Or, b),
        ("root", [a]) => match qualifier.filter(|degree| !degree.is(2.0)) {
            Some(degree) => a.with(Op::Power, &Expr::number(1.0).over(&degree)),
            None => a.inside("sqrt"),
        },
        ("log", [a]) => match qualifier.filter(|base| !base.is(10.0)) {
            Some(base) => a.inside("ln").over(&base.inside("ln")),
            None => a.inside("log10"),
        },
        (_, [a]) => return unary(name, a),
        _ => return None,
    })
}

fn either(a: &Expr, b: &Expr) -> Expr {
    a.with(Op::And, &b.not()).with(Op::Or, &a.not().with(Op::And, b))
}

fn unary(name: &str, a: &Expr) -> Option<Expr> {
    if let Some(same) = SAME.iter().find(|known| **known == name) {
        return Some(a.inside(same));
    }
    let one = Expr::number(1.0);
    let two = Expr::number(2.0);
    let square = a.with(Op::Power, &two);
    Some(match name {
        "minus" => a.negated(),
        "not" => a.not(),
        "ceiling" => a.ceiling(),
        "factorial" => factorial(a),
        "csch" => one.over(&a.inside("sinh")),
        "coth" => one.over(&a.inside("tanh")),
        "arcsin" => a.inside("asin"),
        "arccos" => a.inside("acos"),
        "arctan" => a.inside("atan"),
        "arcsinh" => {
            // For a negative argument, the usual formula would cancel.
            let size = a.inside("abs").plus(&square.plus(&one).inside("sqrt")).inside("ln");
            a.inside("sign").times(&size)
        }
        "arccosh" => a.plus(&square.minus(&one).inside("sqrt")).inside("ln"),
        "arctanh" => one.plus(a).over(&one.minus(a)).inside("ln").over(&two),
        "arcsec" => unary("arccos", &one.over(a))?,
        "arccsc" => unary("arcsin", &one.over(a))?,
        "arccot" => unary("arctan", &one.over(a))?,
        "arcsech" => unary("arccosh", &one.over(a))?,
        "arccsch" => unary("arcsinh", &one.over(a))?,
        "arccoth" => unary("arctanh", &one.over(a))?,
        _ => return None,
    })
}

fn factorial(n: &Expr) -> Expr {
    let factor = |k: u8| {
        let k = Expr::number(f64::from(k));
        n.compared(Relation::AtLeast, &k).choose(&k, &Expr::number(1.0))
    };
    let product = Expr::apply(Op::Product, (2..=LARGEST_FACTORIAL).map(factor).collect());
    n.compared(Relation::AtMost, &Expr::number(f64::from(LARGEST_FACTORIAL))).choose(&product, &Expr::number(f64::NAN))
}
