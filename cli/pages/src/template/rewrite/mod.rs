//! Writes a template again, with a filter of ours for each operator, filter, test and call.
//!
//! The matches name every kind of node, so a new one in minijinja cannot slip past.

mod calls;
mod results;
mod statements;

pub(crate) use results::written_results;

use anyhow::{Result, ensure};
use minijinja::Value;
use minijinja::machinery::ast::{BinOp, BinOpKind, CompareOpKind, Expr, UnaryOpKind};
use minijinja::machinery::{parse, parse_expr};

use super::check::{self, Mention, Use};
use super::comparing::{own_test, test_names};
use super::hints;

/// The walk is recursive, and a long sum is as deep as it is long.
const MAX_DEPTH: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    Template,
    /// An expression. It prints something if it is true.
    Condition,
    /// An expression for a meter. It prints its number.
    Level,
    /// An expression for `each`. It leaves its entries with the run.
    List,
    /// An expression that is given a name. It is no template by itself.
    Value,
}

pub(super) struct Rewritten<'s> {
    pub jinja: String,
    /// Each name that it looks up.
    pub mentions: Vec<Mention<'s>>,
    /// The names that the template itself gives values to.
    pub locals: Vec<&'s str>,
    /// What stands outside its brackets.
    pub plain_texts: Vec<&'s str>,
    /// What is probably a mistake in it.
    pub warning: Option<String>,
}

struct Writer<'s> {
    source: &'s str,
    sources: &'s [String],
    depth: usize,
    found: Rewritten<'s>,
}

pub(crate) fn quoted(text: &str) -> String {
    let escaped = |c: char| match c {
        _ if c.is_ascii_alphanumeric() || !c.is_ascii() => c.to_string(),
        _ => format!("\\x{:02x}", c as u8),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

fn constant(value: &Value) -> Result<String> {
    if let Some(text) = value.as_str() {
        return Ok(quoted(text));
    }
    if !value.is_number() || value.is_integer() {
        return Ok(value.to_string().to_lowercase());
    }
    let real = f64::try_from(value.clone())?;
    ensure!(real.is_finite(), "a number in it is too large");
    Ok(format!("{real:?}"))
}

/// How a message names the value of an expression.
fn words(expression: &Expr) -> String {
    match expression {
        Expr::Var(name) => name.id.to_owned(),
        Expr::GetAttr(get) => format!("{}.{}", words(&get.expr), get.name),
        Expr::GetItem(get) => match &get.subscript_expr {
            Expr::Const(key) => format!("{}[{:?}]", words(&get.expr), key.value),
            _ => format!("{}[…]", words(&get.expr)),
        },
        Expr::Call(call) => format!("{}(…)", words(&call.expr)),
        _ => "the value".to_owned(),
    }
}

/// What a name on the right of an operator may be a mistake for.
fn right_use<'s>(operation: &BinOp<'s>) -> Use<'s> {
    let touches_left = operation.right.span().start_offset == operation.left.span().end_offset + 1;
    match (&operation.op, &operation.left) {
        (BinOpKind::Eq | BinOpKind::Ne, _) => Use::Compared,
        (BinOpKind::Sub, Expr::GetAttr(get)) if touches_left => Use::AfterKey(get.name),
        _ => Use::Other,
    }
}

fn comparison(operator: CompareOpKind) -> &'static str {
    match operator {
        CompareOpKind::Eq => "==",
        CompareOpKind::Ne => "!=",
        CompareOpKind::Lt => "<",
        CompareOpKind::Lte => "<=",
        CompareOpKind::Gt => ">",
        CompareOpKind::Gte => ">=",
        CompareOpKind::In => "in",
        CompareOpKind::NotIn => "not in",
    }
}

impl<'s> Writer<'s> {
    fn list(&mut self, items: &[Expr<'s>]) -> Result<String> {
        items.iter().map(|item| Ok(self.value(item)? + ", ")).collect()
    }

    /// The parser makes `a not in b` into `not (a in b)`, which is true for a missing value.
    fn is_not_in(&self, operation: &BinOp) -> bool {
        let start = operation.left.span().end_offset as usize;
        let after_left = self.source.get(start..).unwrap_or_default();
        let operator = after_left.trim_start_matches(|c: char| c == ')' || c.is_whitespace());
        matches!(operation.op, BinOpKind::In) && operator.starts_with("not")
    }

    fn binary(&mut self, operation: &BinOp<'s>) -> Result<String> {
        let is_beside_number =
            matches!(&operation.right, Expr::Const(right) if right.value.is_number());
        let is_logical = matches!(operation.op, BinOpKind::ScAnd | BinOpKind::ScOr);
        let usage = if is_beside_number && !is_logical { Use::Whole } else { Use::Other };
        let left = self.expression(&operation.left, usage)?;
        let right = self.expression(&operation.right, right_use(operation))?;

        let filter = |name: &str| format!("{left}|op_{name}({right})");
        let compare = |operator| format!("{left}|op_compare('{}', {right})", comparison(operator));
        Ok(match operation.op {
            BinOpKind::ScAnd => format!("({left} and {right})"),
            BinOpKind::ScOr => format!("({left} or {right})"),
            BinOpKind::Add => filter("add"),
            BinOpKind::Sub => filter("subtract"),
            BinOpKind::Mul => filter("multiply"),
            BinOpKind::Div => filter("divide"),
            BinOpKind::FloorDiv => filter("floor_divide"),
            BinOpKind::Rem => filter("remainder"),
            BinOpKind::Pow => filter("power"),
            BinOpKind::Concat => filter("join"),
            BinOpKind::Eq => compare(CompareOpKind::Eq),
            BinOpKind::Ne => compare(CompareOpKind::Ne),
            BinOpKind::Lt => compare(CompareOpKind::Lt),
            BinOpKind::Lte => compare(CompareOpKind::Lte),
            BinOpKind::Gt => compare(CompareOpKind::Gt),
            BinOpKind::Gte => compare(CompareOpKind::Gte),
            BinOpKind::In if self.is_not_in(operation) => compare(CompareOpKind::NotIn),
            BinOpKind::In => compare(CompareOpKind::In),
        })
    }

    fn optional(&mut self, expression: &Option<Expr<'s>>, default: &str) -> Result<String> {
        expression.as_ref().map_or(Ok(default.to_owned()), |expression| self.value(expression))
    }

    fn get(&mut self, whole: &Expr<'s>, key: String, usage: Use<'s>) -> Result<String> {
        Ok(format!("{}|op_get({key}, {})", self.expression(whole, usage)?, quoted(&words(whole))))
    }

    fn node(&mut self, expression: &Expr<'s>, usage: Use<'s>) -> Result<String> {
        Ok(match expression {
            Expr::Var(name) => {
                self.found.mentions.push(Mention { name: name.id, arguments: None, usage });
                name.id.to_owned()
            }
            Expr::Const(literal) => constant(&literal.value)?,
            Expr::List(list) => format!("[{}]", self.list(&list.items)?),
            Expr::Tuple(tuple) => format!("({})", self.list(&tuple.items)?),
            Expr::Map(table) => {
                let mut entries = String::new();
                for (key, value) in table.keys.iter().zip(&table.values) {
                    entries += &format!("{}|op_copy: {}, ", self.value(key)?, self.value(value)?);
                }
                format!("{{ {entries} }}")
            }

            Expr::GetAttr(get) => self.get(&get.expr, quoted(get.name), Use::Field(get.name))?,
            Expr::GetItem(get) => {
                let key = self.value(&get.subscript_expr)?;
                self.get(&get.expr, key, Use::Other)?
            }
            Expr::Slice(slice) => {
                let start = self.optional(&slice.start, "none")?;
                let stop = self.optional(&slice.stop, "none")?;
                let step = self.optional(&slice.step, "none")?;
                format!("{}|op_slice({start}, {stop}, {step})", self.value(&slice.expr)?)
            }

            Expr::UnaryOp(unary) => match (&unary.op, &unary.expr) {
                (UnaryOpKind::Not, Expr::BinOp(inner))
                    if self.is_not_in(inner) && is_same_start(expression, &unary.expr) =>
                {
                    self.binary(inner)?
                }
                (UnaryOpKind::Not, operand) => format!("(not {})", self.condition(operand)?),
                (UnaryOpKind::Neg, operand) => format!("0|op_subtract({})", self.value(operand)?),
            },
            Expr::BinOp(operation) => self.binary(operation)?,
            Expr::Compare(chain) => {
                let mut links = Vec::new();
                for link in &chain.ops {
                    links.push(format!("'{}', {}", comparison(link.op), self.value(&link.expr)?));
                }
                format!("{}|op_compare({})", self.value(&chain.expr)?, links.join(", "))
            }
            Expr::IfExpr(choice) => {
                let if_true = self.value(&choice.true_expr)?;
                let condition = self.condition(&choice.test_expr)?;
                // An `if` with no `else` gives nothing, which is not missing.
                format!(
                    "({if_true} if {condition} else {})",
                    self.optional(&choice.false_expr, "''")?
                )
            }

            Expr::Filter(call) => self.filter(call)?,
            Expr::Test(test) => {
                check::require_known("test", test.name, test_names())?;
                let name = own_test(test.name).unwrap_or_default();
                let arguments = self.arguments(&test.args, Use::Other)?;
                format!("({} is {name}({arguments}))", self.value(&test.expr)?)
            }
            Expr::Call(call) => self.call(call, usage)?,
        })
    }

    fn deeper(&mut self, write: impl FnOnce(&mut Self) -> Result<String>) -> Result<String> {
        self.depth += 1;
        ensure!(
            self.depth <= MAX_DEPTH,
            "it has too many steps in one expression; make it simpler"
        );
        let written = write(self)?;
        self.depth -= 1;
        Ok(written)
    }

    /// What it writes can have a filter after it, with no brackets around it.
    fn expression(&mut self, expression: &Expr<'s>, usage: Use<'s>) -> Result<String> {
        self.deeper(|writer| writer.node(expression, usage))
    }

    /// An expression of which it only matters whether it holds.
    fn condition(&mut self, expression: &Expr<'s>) -> Result<String> {
        let (operation, word) = match expression {
            Expr::BinOp(operation) if matches!(operation.op, BinOpKind::ScAnd) => {
                (operation, "and")
            }
            Expr::BinOp(operation) if matches!(operation.op, BinOpKind::ScOr) => (operation, "or"),
            _ => return Ok(self.value(expression)? + "|op_holds"),
        };
        self.deeper(|writer| {
            let left = writer.condition(&operation.left)?;
            Ok(format!("({left} {word} {})", writer.condition(&operation.right)?))
        })
    }

    fn value(&mut self, expression: &Expr<'s>) -> Result<String> {
        self.expression(expression, Use::Other)
    }
}

/// Whether `outer` is the `not` that the parser has put around `inner`, and not one that was written.
fn is_same_start(outer: &Expr, inner: &Expr) -> bool {
    outer.span().start_offset == inner.span().start_offset
}

/// `sources` are the names of the file's sources and values.
pub(super) fn rewrite<'s>(
    source: &'s str,
    syntax: Syntax,
    sources: &'s [String],
) -> Result<Rewritten<'s>> {
    let found = Rewritten {
        jinja: String::new(),
        mentions: Vec::new(),
        locals: Vec::new(),
        plain_texts: Vec::new(),
        warning: None,
    };
    let mut writer = Writer { source, sources, depth: 0, found };

    let expression = || parse_expr(source).map_err(|error| hints::of_expression(source, &error));
    let jinja = match syntax {
        Syntax::Template => {
            let template = parse(source, "", Default::default());
            writer.statement(&template.map_err(|error| hints::of_template(source, &error))?)?
        }
        Syntax::Condition => {
            format!("{{% if {} %}}1{{% endif %}}", writer.condition(&expression()?)?)
        }
        Syntax::Level => {
            format!("{{{{ {}|op_level }}}}", writer.expression(&expression()?, Use::Whole)?)
        }
        Syntax::List => {
            format!("{{% if {}|op_entries %}}{{% endif %}}", writer.value(&expression()?)?)
        }
        Syntax::Value => writer.value(&expression()?)?,
    };
    Ok(Rewritten { jinja, ..writer.found })
}
