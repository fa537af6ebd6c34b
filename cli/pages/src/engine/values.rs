//! The latest value of each part, and the evaluation that finds the next.

use std::collections::VecDeque;
use std::sync::Arc;

use lcdbus_contract::limits::MAX_TEXT_BYTES;

use crate::file::{Code, Content, Meter, Part};
use crate::template::{MISSING, Templates, Values};

/// The widest display has fewer dots.
const MAX_HISTORY: usize = 256;
/// Two texts and a tab must fit one region.
const MAX_SHOWN_BYTES: usize = MAX_TEXT_BYTES / 2 - 1;

/// What one part comes to at one moment.
pub(super) enum Sample {
    Text {
        text: String,
        /// The text with its figures at the width that they usually reach.
        widest: String,
    },
    /// From 0 to 1.
    Fraction(Option<f64>),
}

/// What is kept of the samples of one part.
#[derive(Default)]
pub(super) struct Latest {
    pub text: String,
    pub widest: String,
    /// The newest is the last. A bar keeps only that.
    pub fractions: VecDeque<Option<f64>>,
}

impl Latest {
    /// Says whether the part may look different now.
    pub fn take(&mut self, part: &Part, sample: Sample) -> bool {
        match sample {
            Sample::Text { text, widest } => {
                let has_changed = self.text != text || self.widest != widest;
                self.text = text;
                self.widest = widest;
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

/// Something to tell the user about a line of the file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Remark {
    pub line: usize,
    pub text: String,
}

fn shortened(mut text: String) -> String {
    let end = (0..=MAX_SHOWN_BYTES.min(text.len())).rfind(|&end| text.is_char_boundary(end));
    text.truncate(end.unwrap_or(0));
    text
}

/// Works templates out, and keeps what went wrong.
pub(super) struct Evaluation<'a> {
    pub templates: &'a Templates,
    pub values: &'a Arc<dyn Values>,
    pub remarks: Vec<Remark>,
}

impl Evaluation<'_> {
    fn noted<T>(&mut self, code: &Code, result: anyhow::Result<T>) -> Option<T> {
        let remark = |error: &_| Remark { line: code.line, text: format!("{error:#}") };
        result.inspect_err(|error| self.remarks.push(remark(error))).ok()
    }

    fn value(&mut self, code: &Code) -> minijinja::Value {
        self.noted(code, self.templates.value(&code.source, self.values)).unwrap_or_default()
    }

    pub fn is_true(&mut self, code: &Code) -> bool {
        self.value(code).is_true()
    }

    fn text(&mut self, code: &Code) -> Sample {
        let text = self.noted(code, self.templates.text(&code.source, self.values));
        let widest = self.templates.widest_text(&code.source, self.values);
        Sample::Text {
            text: shortened(text.unwrap_or(MISSING.to_owned())),
            widest: shortened(widest.unwrap_or_default()),
        }
    }

    fn fraction(&mut self, meter: &Meter) -> Option<f64> {
        let number = f64::try_from(self.value(&meter.expression)).ok()?;
        let fraction = (number - meter.min) / (meter.max - meter.min);
        fraction.is_finite().then(|| fraction.clamp(0.0, 1.0))
    }

    /// A picture never changes, and so has none.
    pub fn sample(&mut self, part: &Part) -> Option<Sample> {
        match &part.content {
            Content::Text(code) | Content::Qr(code) => Some(self.text(code)),
            Content::Bar(meter) | Content::Graph(meter) => {
                Some(Sample::Fraction(self.fraction(meter)))
            }
            Content::Image { .. } => None,
        }
    }
}
