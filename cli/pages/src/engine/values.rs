//! The latest value of each part, and the evaluation that finds the next.

use std::collections::VecDeque;
use std::sync::Arc;

use lcdbus_contract::limits::MAX_TEXT_BYTES;

use crate::file::{Code, Content, Meter, Part};
use crate::template::{Level, Outcome, Printed, Templates, Values};

/// The widest display has fewer dots.
const MAX_HISTORY: usize = 256;
/// Two texts and a tab must fit one region.
const MAX_SHOWN_BYTES: usize = MAX_TEXT_BYTES / 2 - 1;

/// What one part comes to at one moment.
pub(super) enum Sample {
    Text(Printed),
    /// From 0 to 1.
    Fraction(Option<f64>),
}

/// What is kept of the samples of one part.
#[derive(Default)]
pub(super) struct Latest {
    pub printed: Printed,
    /// The newest is the last. A bar keeps only that.
    pub fractions: VecDeque<Option<f64>>,
}

impl Latest {
    /// Says whether the part may look different now.
    pub fn take(&mut self, part: &Part, sample: Sample) -> bool {
        match sample {
            Sample::Text(printed) => {
                let has_changed = self.printed != printed;
                self.printed = printed;
                has_changed
            }
            Sample::Fraction(fraction) => {
                let room = if matches!(part.content, Content::Graph(_)) { MAX_HISTORY } else { 1 };
                if self.fractions.len() == room {
                    self.fractions.pop_front();
                }
                self.fractions.push_back(fraction);
                true
            }
        }
    }
}

/// Something to tell the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    /// The line of the file that it is about, if there is one.
    pub line: Option<usize>,
    pub text: String,
}

impl Remark {
    pub(super) fn at(line: usize, text: impl Into<String>) -> Self {
        Self { line: Some(line), text: text.into() }
    }
}

impl std::fmt::Display for Remark {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line} of the pages: {}", self.text),
            None => f.write_str(&self.text),
        }
    }
}

/// Cuts a text to `max_bytes`, with an ellipsis to say so.
pub(super) fn shortened(text: String, max_bytes: usize) -> String {
    if text.len() <= max_bytes {
        return text;
    }
    let end = (0..=max_bytes - '…'.len_utf8()).rfind(|&end| text.is_char_boundary(end));
    format!("{}…", &text[..end.unwrap_or(0)])
}

/// Works templates out, and keeps what went wrong.
pub(super) struct Evaluation<'a> {
    pub templates: &'a Templates,
    pub values: &'a Arc<dyn Values>,
    pub remarks: Vec<Remark>,
}

impl Evaluation<'_> {
    fn noted<T>(&mut self, code: &Code, outcome: Outcome<T>) -> T {
        self.remarks
            .extend(outcome.reasons.into_iter().map(|reason| Remark::at(code.line, reason)));
        outcome.result
    }

    pub fn is_true(&mut self, code: &Code) -> bool {
        self.noted(code, self.templates.is_true(&code.compiled, self.values))
    }

    fn text(&mut self, code: &Code) -> Printed {
        let printed = self.noted(code, self.templates.print(&code.compiled, self.values));
        Printed { text: shortened(printed.text, MAX_SHOWN_BYTES), ..printed }
    }

    fn fraction(&mut self, meter: &Meter) -> Option<f64> {
        let code = &meter.expression;
        let fraction =
            match self.noted(code, self.templates.measure(&code.compiled, self.values))? {
                Level::Number(number) => (number - meter.min) / (meter.max - meter.min),
                Level::Percent(percent) => percent / 100.0,
            };
        Some(fraction.clamp(0.0, 1.0))
    }

    /// A picture never changes, and so has none.
    pub fn sample(&mut self, part: &Part) -> Option<Sample> {
        match &part.content {
            Content::Text(code) | Content::Qr(code) => Some(Sample::Text(self.text(code))),
            Content::Bar(meter) | Content::Graph(meter) => {
                Some(Sample::Fraction(self.fraction(meter)))
            }
            Content::Image { .. } => None,
        }
    }
}
