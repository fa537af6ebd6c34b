//! Writes the calls of readings, functions, methods and filters.

use anyhow::{Result, bail};
use minijinja::machinery::ast::{Call, CallArg, Expr, Filter as FilterCall, GetAttr};

use super::{Mention, Use, Writer, check, quoted};
use crate::template::filters::Filter;
use crate::template::methods;

/// Filters that Home Assistant also has as functions.
const FILTERS_AS_FUNCTIONS: [&str; 3] = ["as_timestamp", "time_since", "time_until"];

impl<'s> Writer<'s> {
    pub(super) fn arguments(
        &mut self,
        arguments: &[CallArg<'s>],
        usage: Use<'s>,
    ) -> Result<String> {
        let mut written = Vec::new();
        for argument in arguments {
            written.push(match argument {
                CallArg::Pos(value) => self.expression(value, usage)?,
                CallArg::Kwarg(name, value) => format!("{name}={}", self.value(value)?),
                CallArg::PosSplat(list) => format!("*{}", self.value(list)?),
                CallArg::KwargSplat(table) => format!("**{}", self.value(table)?),
            });
        }
        Ok(written.join(", "))
    }

    fn method(&mut self, method: &GetAttr<'s>, arguments: &[CallArg<'s>]) -> Result<String> {
        let receiver = self.value(&method.expr)?;
        let arguments = self.arguments(arguments, Use::Other)?;

        Ok(match (method.name, methods::as_filter(method.name)) {
            ("cycle", _) => format!("{receiver}|op_get('index0')|op_cycle({arguments})"),
            ("changed", _) => format!("({receiver}).changed(0|op_arguments({arguments})|op_copy)"),
            (_, Some(filter)) => format!("{receiver}|{}({arguments})", filter.own_name()),
            (name, None) if methods::names().any(|known| known == name) => {
                format!("{receiver}|op_method('{name}', {arguments})")
            }
            (name, None) if Filter::named(name).is_some() => {
                bail!("there is no method {name}(); use the filter, as in value | {name}")
            }
            (name, None) => {
                return Err(check::unknown("method", name, &Vec::from_iter(methods::names())));
            }
        })
    }

    fn check_time_format(&mut self, arguments: &[CallArg<'s>]) -> Result<()> {
        if let Some(warning) = check::time_format(arguments)? {
            self.found.warning = Some(warning);
        }
        Ok(())
    }

    pub(super) fn call(&mut self, call: &Call<'s>, usage: Use<'s>) -> Result<String> {
        let name = match &call.expr {
            Expr::GetAttr(method) => return self.method(method, &call.args),
            Expr::Var(function) => function.id,
            _ => bail!("only a name can have brackets after it"),
        };
        let is_own = self.sources.iter().any(|source| source == name);
        let as_filter =
            if FILTERS_AS_FUNCTIONS.contains(&name) { Filter::named(name) } else { None };

        if let (false, Some(filter), [CallArg::Pos(value)]) = (is_own, as_filter, &call.args[..]) {
            return Ok(format!("{}|{}", self.value(value)?, filter.own_name()));
        }

        let arguments = self.arguments(&call.args, Use::ArgumentOf(name))?;
        match name {
            _ if is_own => {}
            "range" => return Ok(format!("0|op_range({arguments})")),
            "dict" | "namespace" => return Ok(format!("{name}({arguments})")),
            "loop" => return Ok(format!("loop({arguments}|op_copy)")),
            "now" => self.check_time_format(&call.args)?,
            "changed" => check::changed_source(&call.args, self.sources)?,
            _ => {}
        }
        self.found.mentions.push(Mention { name, arguments: Some(call.args.len()), usage });
        Ok(format!("{}|op_reading({arguments})", quoted(name)))
    }

    pub(super) fn filter(&mut self, call: &FilterCall<'s>) -> Result<String> {
        let filter = check::filter(call)?;
        if filter.name == "timestamp_custom" {
            self.check_time_format(&call.args)?;
        }

        let arguments = self.arguments(&call.args, Use::Other)?;
        let own_call = format!("{}({arguments})", filter.own_name());

        // In `{% filter %}`, the first filter has nothing before it.
        match &call.expr {
            Some(input) => Ok(format!("{}|{own_call}", self.value(input)?)),
            None => Ok(own_call),
        }
    }
}
