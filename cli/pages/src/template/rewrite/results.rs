//! Finds the texts that stand in a template as its whole result, so that they can be checked.

use minijinja::machinery::ast::{BinOpKind, CallArg, Expr, Stmt};
use minijinja::machinery::parse;

fn add_of_expression(expression: &Expr, results: &mut Vec<String>) {
    match expression {
        Expr::Const(constant) => results.extend(constant.value.as_str().map(str::to_owned)),
        Expr::IfExpr(choice) => {
            add_of_expression(&choice.true_expr, results);
            choice.false_expr.iter().for_each(|other| add_of_expression(other, results));
        }
        Expr::BinOp(operation) if matches!(operation.op, BinOpKind::ScOr) => {
            add_of_expression(&operation.left, results);
            add_of_expression(&operation.right, results);
        }
        Expr::Filter(call) if ["default", "d"].contains(&call.name) => {
            call.expr.iter().for_each(|value| add_of_expression(value, results));
            if let Some(CallArg::Pos(other)) = call.args.first() {
                add_of_expression(other, results);
            }
        }
        Expr::GetItem(get) => {
            let choices = match &get.expr {
                Expr::Map(table) => &table.values[..],
                Expr::List(list) => &list.items[..],
                _ => &[],
            };
            choices.iter().for_each(|choice| add_of_expression(choice, results));
        }
        _ => {}
    }
}

fn add_of_body(body: &[Stmt], results: &mut Vec<String>) {
    match body {
        [Stmt::Template(template)] => add_of_body(&template.children, results),
        [Stmt::EmitRaw(text)] => results.push(text.raw.to_owned()),
        [Stmt::EmitExpr(emit)] => add_of_expression(&emit.expr, results),
        [Stmt::IfCond(branch)] => {
            add_of_body(&branch.true_body, results);
            add_of_body(&branch.false_body, results);
        }
        _ => {}
    }
}

/// For `{{ 'play' if on else 'stop' }}`, they are `play` and `stop`. The template must be one that
/// has been compiled, which bounds its depth.
pub(crate) fn written_results(template: &str) -> Vec<String> {
    let mut results = Vec::new();
    if let Ok(parsed) = parse(template, "", Default::default()) {
        add_of_body(&[parsed], &mut results);
    }
    results.retain(|result| !result.trim().is_empty());
    results
}
