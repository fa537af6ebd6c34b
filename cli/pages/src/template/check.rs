//! Finds the mistakes of a template before it is drawn.

use anyhow::{Result, bail, ensure};
use lcdbus_files::spelling;
use minijinja::machinery::Instruction;

use super::{
    Syntax, Templates, UNIT_FIELDS, compile, explained, listing, locals, missing, printing,
};
use crate::readings::{self, Argument, Kind};

const MAX_BYTES: usize = 4096;
const JINJA_FUNCTIONS: [&str; 3] = ["range", "dict", "namespace"];

fn require_known<'k>(
    what: &str,
    name: &str,
    known: impl IntoIterator<Item = &'k str>,
) -> Result<()> {
    let known: Vec<&str> = known.into_iter().collect();
    if known.contains(&name) {
        return Ok(());
    }
    match spelling::nearest(name, known.iter().copied()) {
        Some(guess) => bail!("there is no {what} {name:?}; the nearest is {guess:?}"),
        None => bail!("there is no {what} {name:?}; use one of {}", known.join(", ")),
    }
}

/// Checks the use of a reading, which has `arguments` and is followed by `next`.
fn check_reading(name: &str, arguments: u16, next: Option<&Instruction>) -> Result<()> {
    let (fields, allowed) = match Kind::named(name) {
        Some(kind) => match kind.argument {
            Argument::None => (kind.fields(), 0..=0),
            Argument::Optional(_) => (kind.fields(), 0..=1),
            Argument::Required(_) => (kind.fields(), 1..=1),
        },
        None if name == "unit" => (UNIT_FIELDS.to_vec(), 1..=1),
        None => (Vec::new(), 0..=1),
    };
    ensure!(
        arguments >= *allowed.start(),
        "{name} needs a name in brackets and quotes; `lcdctl readings` shows how"
    );
    ensure!(
        arguments <= *allowed.end(),
        "{name} has too much in its brackets; `lcdctl readings` shows how to write it"
    );

    match (next, fields.first()) {
        (Some(Instruction::GetAttr(field)), None) => {
            bail!("{name} is a plain value; leave .{field} out")
        }
        (Some(Instruction::GetAttr(field)), Some(_)) => {
            require_known(&format!("field of {name} called"), field, fields)
        }
        // It may be the name of a field in square brackets.
        (Some(Instruction::LoadConst(value)), _) if value.as_str().is_some() => Ok(()),
        (Some(Instruction::Emit | Instruction::LoadConst(_)), Some(first)) => {
            bail!("{name} has the fields {}; name one, as in .{first}", fields.join(", "))
        }
        _ => Ok(()),
    }
}

impl Templates {
    fn check_name(&mut self, name: &str, arguments: u16, next: Option<&Instruction>) -> Result<()> {
        if JINJA_FUNCTIONS.contains(&name) {
            return Ok(());
        }
        let sources = self.sources.iter().map(String::as_str);
        require_known(
            "reading or source",
            name,
            sources.chain(Self::reading_names().map(|name| name as &str)),
        )?;

        self.named.insert(name.to_owned());
        if self.sources.iter().any(|source| source == name) {
            ensure!(arguments == 0, "{name} is a source; leave its brackets out");
            return Ok(());
        }
        check_reading(name, arguments, next)
    }

    pub fn check(&mut self, source: &str) -> Result<()> {
        self.check_as(source, Syntax::Template)
    }

    pub(crate) fn check_expression(&mut self, source: &str) -> Result<()> {
        ensure!(!source.contains("{{"), "this is an expression; leave the {{{{ and }}}} out");
        self.check_as(source, Syntax::Expression)
    }

    /// Checks an expression that must give a number.
    pub(crate) fn check_number(&mut self, source: &str) -> Result<()> {
        self.check_expression(source)?;
        self.check_expression(&format!("({source}) + 0"))
    }

    fn check_as(&mut self, source: &str, syntax: Syntax) -> Result<()> {
        ensure!(
            source.len() <= MAX_BYTES,
            "it has {} bytes; the limit is {MAX_BYTES}",
            source.len()
        );
        let code = match compile(source, syntax) {
            Ok(code) => code,
            Err(error) => bail!("{}; check its brackets and quotes", explained(&error)),
        };
        let locals = locals(&code);
        let steps = listing(&code);

        for (index, step) in steps.iter().enumerate() {
            let next = steps.get(index + 1).copied();
            match **step {
                Instruction::Lookup(name) | Instruction::CallFunction(name, _)
                    if locals.contains(&name) => {}
                Instruction::Lookup(name) => self.check_name(name, 0, next)?,
                Instruction::CallFunction(name, arguments) => {
                    self.check_name(name, arguments.unwrap_or(1), next)?
                }
                Instruction::LoadConst(ref format)
                    if matches!(next, Some(Instruction::CallFunction("now", Some(1)))) =>
                {
                    readings::check_format(&format.to_string())?;
                }
                Instruction::ApplyFilter(name, ..) => {
                    let known =
                        printing::FILTERS.into_iter().chain(["default", "d", "unique", "zip"]);
                    require_known("filter", name, known.chain(missing::FILTERS))?;
                }
                Instruction::PerformTest(name, ..) => {
                    require_known(
                        "test",
                        name,
                        ["defined", "undefined", "none", "true", "false"]
                            .into_iter()
                            .chain(missing::TESTS),
                    )?;
                }
                Instruction::CallMethod(name, _) if !["cycle", "changed"].contains(&name) => {
                    bail!("there is no method {name}(); use a filter, as in text | upper");
                }
                _ => {}
            }
        }
        Ok(())
    }
}
