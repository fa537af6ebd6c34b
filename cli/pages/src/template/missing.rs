//! Operators, filters and tests that pass a missing value on. A comparison with one is false.

use std::sync::LazyLock;

use minijinja::machinery::Instruction;
use minijinja::value::ValueKind;
use minijinja::{Environment, Error, ErrorKind, UndefinedBehavior, Value};

use super::FUEL;

/// Jinja's own, but for `default`, which is there for missing values.
pub(super) const FILTERS: [&str; 39] = [
    "abs",
    "attr",
    "batch",
    "bool",
    "capitalize",
    "chain",
    "count",
    "dictsort",
    "first",
    "float",
    "format",
    "groupby",
    "indent",
    "int",
    "items",
    "join",
    "last",
    "length",
    "lines",
    "list",
    "lower",
    "map",
    "max",
    "min",
    "reject",
    "rejectattr",
    "replace",
    "reverse",
    "round",
    "select",
    "selectattr",
    "slice",
    "sort",
    "split",
    "string",
    "sum",
    "title",
    "trim",
    "upper",
];
/// Jinja's own, but for those that ask whether a value is there.
pub(super) const TESTS: [&str; 20] = [
    "boolean",
    "divisibleby",
    "endingwith",
    "eq",
    "even",
    "float",
    "ge",
    "gt",
    "in",
    "integer",
    "le",
    "lower",
    "lt",
    "mapping",
    "ne",
    "number",
    "odd",
    "startingwith",
    "string",
    "upper",
];

/// Each is also the name of its function, which no template can spell.
const CALCULATIONS: [&str; 10] =
    ["a + b", "a - b", "a * b", "a / b", "a // b", "a % b", "a ** b", "-a", "a ~ b", "a[b:c:d]"];
const ORDERINGS: [&str; 4] = ["a < b", "a <= b", "a > b", "a >= b"];
const OTHER_COMPARISONS: [&str; 3] = ["a == b", "a != b", "a in b"];

/// minijinja as it comes, which does the work for values that are there.
static PLAIN: LazyLock<Environment<'static>> = LazyLock::new(|| {
    let mut environment = Environment::new();
    environment.set_fuel(Some(FUEL));
    environment
});

pub(super) fn replace_operator(instruction: &mut Instruction) {
    let (function, operands) = match instruction {
        Instruction::Add => ("a + b", 2),
        Instruction::Sub => ("a - b", 2),
        Instruction::Mul => ("a * b", 2),
        Instruction::Div => ("a / b", 2),
        Instruction::IntDiv => ("a // b", 2),
        Instruction::Rem => ("a % b", 2),
        Instruction::Pow => ("a ** b", 2),
        Instruction::Neg => ("-a", 1),
        Instruction::StringConcat => ("a ~ b", 2),
        Instruction::Slice => ("a[b:c:d]", 4),
        Instruction::Lt => ("a < b", 2),
        Instruction::Lte => ("a <= b", 2),
        Instruction::Gt => ("a > b", 2),
        Instruction::Gte => ("a >= b", 2),
        Instruction::Eq => ("a == b", 2),
        Instruction::Ne => ("a != b", 2),
        Instruction::In => ("a in b", 2),
        _ => return,
    };
    *instruction = Instruction::CallFunction(function, Some(operands));
}

fn has_missing(values: &[Value]) -> bool {
    values.iter().any(Value::is_undefined)
}

/// Makes 47.0 into 47, so that it prints without its point wherever it ends up.
pub(super) fn tidied(value: Value) -> Value {
    match f64::try_from(value.clone()) {
        Ok(number) if value.kind() == ValueKind::Number && !value.is_integer() => {
            if !number.is_finite() {
                Value::UNDEFINED
            } else if number.fract() == 0.0 && number.abs() < 1e15 {
                Value::from(number as i64)
            } else {
                value
            }
        }
        _ => value,
    }
}

/// What cannot be worked out, such as half of a source's "N/A", is missing too.
fn or_missing(result: Result<Value, Error>) -> Result<Value, Error> {
    match result {
        Err(error) if error.kind() == ErrorKind::InvalidOperation => Ok(Value::UNDEFINED),
        result => result.map(tidied),
    }
}

fn calculate(expression: &'static str, operands: &[Value]) -> Result<Value, Error> {
    if has_missing(operands) {
        return Ok(Value::UNDEFINED);
    }
    let names = ["a", "b", "c", "d"].into_iter().zip(operands.iter().cloned());
    or_missing(PLAIN.compile_expression(expression)?.eval(Value::from_pairs(names)))
}

fn compare(expression: &'static str, operands: &[Value]) -> Result<bool, Error> {
    // A text is neither more nor less than a number.
    let texts = operands.iter().filter(|operand| operand.kind() == ValueKind::String).count();
    if texts == 1 && ORDERINGS.contains(&expression) {
        return Ok(false);
    }
    Ok(calculate(expression, operands)?.is_true())
}

pub(super) fn environment() -> Environment<'static> {
    let mut environment = Environment::new();
    environment.set_fuel(Some(FUEL));
    environment.set_undefined_behavior(UndefinedBehavior::Chainable);

    for expression in CALCULATIONS {
        environment
            .add_function(expression, move |operands: &[Value]| calculate(expression, operands));
    }
    for expression in ORDERINGS.into_iter().chain(OTHER_COMPARISONS) {
        environment
            .add_function(expression, move |operands: &[Value]| compare(expression, operands));
    }

    for name in FILTERS {
        environment.add_filter(name, move |arguments: &[Value]| {
            if has_missing(arguments) {
                return Ok(Value::UNDEFINED);
            }
            or_missing(PLAIN.empty_state().apply_filter(name, arguments))
        });
    }
    for name in TESTS {
        environment.add_test(name, move |arguments: &[Value]| {
            if has_missing(arguments) {
                Ok(false)
            } else {
                PLAIN.empty_state().perform_test(name, arguments)
            }
        });
    }
    environment
}
