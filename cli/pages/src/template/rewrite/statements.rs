//! Writes what stands in `{% %}`, and the texts between.

use anyhow::Result;
use minijinja::machinery::ast::{Expr, ForLoop, IfCond, Stmt};

use super::{Use, Writer, quoted, words};

/// A namespace keeps only a copy of a value, or it could come to hold itself.
fn copying(target: &Expr) -> &'static str {
    if matches!(target, Expr::Var(_)) { "" } else { "|op_copy" }
}

impl<'s> Writer<'s> {
    /// What is left of the `=` of a `set`, or follows `for`.
    fn target(&mut self, target: &Expr<'s>) -> Result<String> {
        Ok(match target {
            Expr::Var(name) => {
                self.found.locals.push(name.id);
                name.id.to_owned()
            }
            Expr::List(list) => {
                let targets = list.items.iter().map(|target| Ok(self.target(target)? + ", "));
                format!("({})", targets.collect::<Result<String>>()?)
            }
            _ => {
                self.value(target)?;
                words(target)
            }
        })
    }

    fn for_loop(&mut self, each: &ForLoop<'s>) -> Result<String> {
        self.found.locals.push("loop");
        let mut head = format!("for {} in {}", self.target(&each.target)?, self.value(&each.iter)?);
        if let Some(condition) = &each.filter_expr {
            head += &format!(" if {}", self.condition(condition)?);
        }
        if each.recursive {
            head += " recursive";
        }

        let body = self.body(&each.body)?;
        let otherwise = self.body(&each.else_body)?;
        Ok(format!("{{% {head} %}}{body}{{% else %}}{otherwise}{{% endfor %}}"))
    }

    fn branches(&mut self, mut branch: &IfCond<'s>) -> Result<String> {
        let mut written = String::new();
        let mut keyword = "if";
        loop {
            let condition = self.condition(&branch.expr)?;
            written += &format!("{{% {keyword} {condition} %}}{}", self.body(&branch.true_body)?);
            let [Stmt::IfCond(next)] = &branch.false_body[..] else { break };
            branch = next;
            keyword = "elif";
        }
        Ok(format!("{written}{{% else %}}{}{{% endif %}}", self.body(&branch.false_body)?))
    }

    pub(super) fn statement(&mut self, statement: &Stmt<'s>) -> Result<String> {
        Ok(match statement {
            Stmt::Template(template) => self.body(&template.children)?,
            Stmt::EmitRaw(text) => {
                self.found.plain_texts.push(text.raw);
                format!("{{{{ {} }}}}", quoted(text.raw))
            }
            Stmt::EmitExpr(emit) => {
                format!("{{{{ {} }}}}", self.expression(&emit.expr, Use::Whole)?)
            }
            Stmt::ForLoop(each) => self.for_loop(each)?,
            Stmt::IfCond(branch) => self.branches(branch)?,
            Stmt::AutoEscape(block) => self.body(&block.body)?,
            Stmt::Do(action) => {
                format!("{{% if {} %}}{{% endif %}}", self.call(&action.call, Use::Other)?)
            }

            Stmt::Set(set) => {
                let value = self.value(&set.expr)?;
                format!(
                    "{{% set {} = {value}{} %}}",
                    self.target(&set.target)?,
                    copying(&set.target)
                )
            }
            Stmt::SetBlock(set) => {
                let filter = self.optional(&set.filter, "op_copy")?;
                let head =
                    format!("set {}|{filter}{}", self.target(&set.target)?, copying(&set.target));
                format!("{{% {head} %}}{}{{% endset %}}", self.body(&set.body)?)
            }
            Stmt::WithBlock(block) => {
                let mut assignments = Vec::new();
                for (target, value) in &block.assignments {
                    assignments.push(format!("{} = {}", self.target(target)?, self.value(value)?));
                }
                format!(
                    "{{% with {} %}}{}{{% endwith %}}",
                    assignments.join(", "),
                    self.body(&block.body)?
                )
            }
            Stmt::FilterBlock(block) => {
                let filter = self.value(&block.filter)?;
                format!("{{% filter {filter} %}}{}{{% endfilter %}}", self.body(&block.body)?)
            }
        })
    }

    fn body(&mut self, statements: &[Stmt<'s>]) -> Result<String> {
        statements.iter().map(|statement| self.statement(statement)).collect()
    }
}
