//! Expressions as trees, whose size and depth are bounded as they are built. So no walk over one can run away.

use std::rc::Rc;

/// The name of time. No file can spell it.
pub const TIME: &str = "#time";
/// `delay(value, lag)`, as a built-in function.
pub const DELAY: &str = "delay";
pub const MOST_NODES: usize = 200_000;
/// A little less than our own parser takes.
pub const DEEPEST: usize = 190;

#[derive(Clone, Debug, PartialEq)]
pub struct Expr(Rc<Node>);

#[derive(Debug, PartialEq)]
struct Node {
    size: usize,
    depth: usize,
    shape: Shape,
}

#[derive(Debug, PartialEq)]
pub enum Shape {
    Number(f64),
    Pi,
    Name(String),
    /// Of the function that is being defined.
    Argument(String),
    Apply(Op, Vec<Expr>),
    /// Stands for what passed a limit, and so does all that is built on it.
    TooLarge,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Sum,
    Negate,
    Product,
    Divide,
    Power,
    Compare(Relation),
    And,
    Or,
    If,
    /// One of our language's functions.
    Builtin(&'static str),
    /// One of the model's.
    Call(String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

impl Relation {
    pub fn holds(self, a: f64, b: f64) -> bool {
        match self {
            Self::Less => a < b,
            Self::AtMost => a <= b,
            Self::Greater => a > b,
            Self::AtLeast => a >= b,
            Self::Equal => a == b,
            Self::Unequal => a != b,
        }
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::Unequal)
    }

    fn opposite(self) -> Self {
        match self {
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Greater => Self::AtMost,
            Self::AtLeast => Self::Less,
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
        }
    }
}

// The readers build expressions in hundreds of places. Inlined there, the builders would add to the page's download.
impl Expr {
    pub fn number(value: f64) -> Self {
        Self::leaf(Shape::Number(value + 0.0))
    }

    pub fn boolean(value: bool) -> Self {
        Self::number(f64::from(u8::from(value)))
    }

    #[inline(never)]
    pub fn name(name: &str) -> Self {
        Self::leaf(Shape::Name(name.into()))
    }

    #[inline(never)]
    pub fn leaf(shape: Shape) -> Self {
        let size = if shape == Shape::TooLarge { MOST_NODES + 1 } else { 1 };
        Self(Rc::new(Node { size, depth: 1, shape }))
    }

    fn node(op: Op, operands: Vec<Self>) -> Self {
        // An equality is written as two inequalities.
        let copies = if matches!(op, Op::Compare(relation) if relation.is_equality()) { 2 } else { 1 };
        let size = operands.iter().fold(1, |size: usize, operand| size.saturating_add(copies * operand.size()));
        let depth = 1 + operands.iter().map(|operand| operand.0.depth).max().unwrap_or(0);
        if size > MOST_NODES || depth > DEEPEST {
            return Self::leaf(Shape::TooLarge);
        }
        Self(Rc::new(Node { size, depth, shape: Shape::Apply(op, operands) }))
    }

    pub fn shape(&self) -> &Shape {
        &self.0.shape
    }

    pub fn size(&self) -> usize {
        self.0.size
    }

    pub fn is_too_large(&self) -> bool {
        self.size() > MOST_NODES
    }

    pub fn as_number(&self) -> Option<f64> {
        if let Shape::Number(value) = self.shape() { Some(*value) } else { None }
    }

    pub fn is(&self, value: f64) -> bool {
        self.as_number() == Some(value)
    }

    pub fn as_name(&self) -> Option<&str> {
        if let Shape::Name(name) = self.shape() { Some(name) } else { None }
    }

    /// `a`, if this is `-a`.
    pub fn as_negative(&self) -> Option<Self> {
        match self.shape() {
            Shape::Number(value) if *value < 0.0 => Some(Self::number(-value)),
            Shape::Apply(Op::Negate, operands) => Some(operands[0].clone()),
            _ => None,
        }
    }

    /// The operands if this is an `op`, or else itself.
    pub fn parts(&self, op: &Op) -> &[Self] {
        match self.shape() {
            Shape::Apply(own, operands) if own == op => operands,
            _ => std::slice::from_ref(self),
        }
    }

    /// Builds an operation, and leaves out what changes nothing, such as `+ 0`.
    pub fn apply(op: Op, operands: Vec<Self>) -> Self {
        if operands.iter().fold(0, |size: usize, operand| size.saturating_add(operand.size())) > MOST_NODES {
            return Self::leaf(Shape::TooLarge);
        }
        match (&op, operands.as_slice()) {
            (Op::Sum, _) => Self::chain(op, &operands, 0.0),
            (Op::Product, _) => Self::signed_product(&operands),
            (Op::And | Op::Or, _) => Self::logic(op, &operands),
            (Op::Negate, [a]) => match (a.as_number(), a.as_negative()) {
                (Some(value), _) => Self::number(-value),
                (_, Some(positive)) => positive,
                _ => Self::node(op, operands),
            },
            (Op::Divide | Op::Power, [a, b]) if b.is(1.0) => a.clone(),
            (Op::Divide, [a, b]) if a.is(0.0) && !b.is(0.0) => a.clone(),
            (Op::Divide, [a, b]) => match (a.as_negative(), b.as_negative()) {
                (Some(a), _) => a.over(b).negated(),
                (_, Some(b)) => a.over(&b).negated(),
                _ => Self::node(op, operands),
            },
            (Op::Compare(relation), [a, b]) => match a.as_number().zip(b.as_number()) {
                Some((a, b)) => Self::boolean(relation.holds(a, b)),
                None => Self::node(op, operands),
            },
            (Op::If, [condition, a, b]) => match condition.as_number() {
                Some(value) => if value == 0.0 { b } else { a }.clone(),
                None => Self::node(op, vec![condition.truth(), a.clone(), b.clone()]),
            },
            _ => Self::node(op, operands),
        }
    }

    fn chain(op: Op, operands: &[Self], neutral: f64) -> Self {
        let parts = operands.iter().flat_map(|operand| operand.parts(&op));
        let mut kept: Vec<Self> = parts.filter(|part| !part.is(neutral)).cloned().collect();
        if kept.len() > 1 { Self::node(op, kept) } else { kept.pop().unwrap_or_else(|| Self::number(neutral)) }
    }

    fn signed_product(factors: &[Self]) -> Self {
        if factors.iter().any(|factor| factor.is(0.0)) {
            return Self::number(0.0);
        }
        let negatives = factors.iter().filter_map(Self::as_negative).count();
        let sizes: Vec<Self> = factors.iter().map(|f| f.as_negative().unwrap_or_else(|| f.clone())).collect();
        let product = Self::chain(Op::Product, &sizes, 1.0);
        if negatives % 2 == 1 { product.negated() } else { product }
    }

    fn logic(op: Op, operands: &[Self]) -> Self {
        let neutral = if op == Op::And { 1.0 } else { 0.0 };
        let truths: Vec<Self> = operands.iter().map(Self::truth).collect();
        if truths.iter().any(|truth| truth.is(1.0 - neutral)) {
            return Self::number(1.0 - neutral);
        }
        Self::chain(op, &truths, neutral)
    }

    /// As a condition: any number but zero is true.
    pub fn truth(&self) -> Self {
        match self.shape() {
            Shape::Apply(Op::Compare(_) | Op::And | Op::Or, _) => self.clone(),
            _ => self.compared(Relation::Unequal, &Self::number(0.0)),
        }
    }

    pub fn not(&self) -> Self {
        match self.shape() {
            Shape::Apply(Op::Compare(relation), sides) => sides[0].compared(relation.opposite(), &sides[1]),
            Shape::Apply(Op::And, operands) => Self::apply(Op::Or, operands.iter().map(Self::not).collect()),
            Shape::Apply(Op::Or, operands) => Self::apply(Op::And, operands.iter().map(Self::not).collect()),
            _ => self.compared(Relation::Equal, &Self::number(0.0)),
        }
    }

    #[inline(never)]
    pub fn with(&self, op: Op, other: &Self) -> Self {
        Self::apply(op, vec![self.clone(), other.clone()])
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.with(Op::Sum, other)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    pub fn times(&self, other: &Self) -> Self {
        self.with(Op::Product, other)
    }

    pub fn over(&self, other: &Self) -> Self {
        self.with(Op::Divide, other)
    }

    pub fn compared(&self, relation: Relation, other: &Self) -> Self {
        self.with(Op::Compare(relation), other)
    }

    #[inline(never)]
    pub fn negated(&self) -> Self {
        Self::apply(Op::Negate, vec![self.clone()])
    }

    /// `if(self, a, b)`.
    #[inline(never)]
    pub fn choose(&self, a: &Self, b: &Self) -> Self {
        Self::apply(Op::If, vec![self.clone(), a.clone(), b.clone()])
    }

    /// `function(self)`.
    #[inline(never)]
    pub fn inside(&self, function: &'static str) -> Self {
        Self::apply(Op::Builtin(function), vec![self.clone()])
    }

    pub fn ceiling(&self) -> Self {
        self.negated().inside("floor").negated()
    }

    /// Rounded towards zero.
    pub fn truncated(&self) -> Self {
        self.compared(Relation::Less, &Self::number(0.0)).choose(&self.ceiling(), &self.inside("floor"))
    }

    /// What is left of a division, with the sign of `self`.
    pub fn remainder(&self, divisor: &Self) -> Self {
        self.minus(&divisor.times(&self.over(divisor).truncated()))
    }

    pub fn has_delay(&self) -> bool {
        let mut is_found = false;
        self.walk(&mut |part| is_found |= matches!(part.shape(), Shape::Apply(Op::Builtin(DELAY), _)));
        is_found
    }

    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        if let Shape::Apply(_, operands) = self.shape() {
            operands.iter().for_each(|operand| operand.walk(visit));
        }
    }

    /// The names and the model's functions that it mentions, as often as it does.
    pub fn mentions(&self) -> Vec<&str> {
        let mut names = Vec::new();
        self.walk(&mut |expr| {
            if let Shape::Name(name) | Shape::Apply(Op::Call(name), _) = expr.shape() {
                names.push(name.as_str());
            }
        });
        names
    }

    /// Builds it anew from the leaves up, with what `change` gives in place of a part.
    pub fn rewrite(&self, change: &mut dyn FnMut(&Self) -> Option<Self>) -> Self {
        let mut rebuilt = self.clone();
        if let Shape::Apply(op, operands) = self.shape() {
            let mut size = 0;
            let mut changed = Vec::new();
            for operand in operands {
                let operand = operand.rewrite(change);
                size += operand.size();
                if size > MOST_NODES {
                    return Self::leaf(Shape::TooLarge);
                }
                changed.push(operand);
            }
            rebuilt = Self::apply(op.clone(), changed);
        }
        change(&rebuilt).unwrap_or(rebuilt)
    }

    /// A function's body for these values of its arguments.
    pub fn called(&self, arguments: &[String], values: &[Self]) -> Self {
        self.rewrite(&mut |part| {
            let Shape::Argument(name) = part.shape() else { return None };
            values.get(arguments.iter().position(|argument| argument == name)?).cloned()
        })
    }
}
