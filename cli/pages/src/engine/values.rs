//! The latest value of each part, and the evaluation that finds the next.

use std::sync::Arc;

use lcdbus::Image;
use lcdbus_contract::limits::MAX_TEXT_BYTES;
use lcdctl_picture::Icon;
use minijinja::Value;

use super::meter::{Bound, History, MAX_HISTORY, Measurement};
use crate::file::{Code, Content, End, ImagePath, Meter, PageFile, Part};
use crate::readings::Picture;
use crate::template::{Level, Levels, Outcome, Printed, Query, Values};

/// Two texts and a tab must fit one region.
const MAX_SHOWN_BYTES: usize = MAX_TEXT_BYTES / 2 - 1;

/// The values of `outer`, and one that only a page knows, such as `item` or `screen`.
pub(super) struct WithOwn {
    pub outer: Arc<dyn Values>,
    pub is_asked_for: fn(&Query) -> bool,
    pub own: Value,
}

impl Values for WithOwn {
    fn get(&self, query: Query) -> anyhow::Result<Value> {
        if (self.is_asked_for)(&query) { Ok(self.own.clone()) } else { self.outer.get(query) }
    }
}

/// What one part comes to at one moment.
pub(super) enum Sample {
    Text(Printed),
    Meter(Measurement),
    Picture(Option<Arc<Picture>>),
}

/// What is kept of the samples of one part.
#[derive(Default)]
pub(super) struct Latest {
    pub printed: Printed,
    pub history: History,
    pub picture: Option<Arc<Picture>>,
    pub icon: Option<Icon>,
    /// The dots of its icon, picture or code, at the size that they were last wanted in.
    pub drawn: Option<Image>,
}

impl Latest {
    fn find_icon(&mut self, part: &Part, remarks: &mut Vec<Remark>) {
        let Printed { text, has_gaps, .. } = &self.printed;
        let name = Some(text).filter(|name| !has_gaps && !name.trim().is_empty());

        self.icon = name.map(|name| Icon::named(name)).transpose().unwrap_or_else(|unknown| {
            remarks.push(Remark::at(part.line, unknown.to_string()));
            None
        });
    }

    /// Says whether the part may look different now.
    pub fn take(&mut self, part: &Part, sample: Sample, remarks: &mut Vec<Remark>) -> bool {
        let address = |picture: &Option<Arc<Picture>>| picture.as_ref().map(Arc::as_ptr);
        match sample {
            Sample::Text(printed) if printed == self.printed => return false,
            Sample::Text(printed) => self.printed = printed,
            Sample::Picture(picture) if address(&picture) == address(&self.picture) => {
                return false;
            }
            Sample::Picture(picture) => self.picture = picture,
            Sample::Meter(measurement) => {
                let is_graph = matches!(part.content, Content::Graph(_));
                self.history.add(measurement, if is_graph { MAX_HISTORY } else { 1 });
            }
        }

        if matches!(part.content, Content::Icon(_)) {
            self.find_icon(part, remarks);
        }
        self.drawn = None;
        true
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

    /// Whether it says the same, but for its figures.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        let is_wording = |letter: &u8| !letter.is_ascii_digit();
        self.line == other.line
            && self.text.bytes().filter(is_wording).eq(other.text.bytes().filter(is_wording))
    }

    pub fn in_file(&self, file: &PageFile) -> String {
        match self.line {
            Some(line) => format!("line {line} of {}: {}", file.name, self.text),
            None => self.text.clone(),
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
    pub file: &'a PageFile,
    pub remarks: Vec<Remark>,
}

impl Evaluation<'_> {
    fn noted<T>(&mut self, code: &Code, outcome: Outcome<T>) -> T {
        self.remarks
            .extend(outcome.reasons.into_iter().map(|reason| Remark::at(code.line, reason)));
        outcome.result
    }

    pub fn is_true(&mut self, code: &Code, values: &Arc<dyn Values>) -> bool {
        self.noted(code, self.file.templates.is_true(&code.compiled, values))
    }

    pub fn entries(&mut self, code: &Code, values: &Arc<dyn Values>) -> Option<Vec<Value>> {
        self.noted(code, self.file.templates.entries(&code.compiled, values))
    }

    fn text(&mut self, code: &Code, values: &Arc<dyn Values>) -> Printed {
        let printed = self.noted(code, self.file.templates.print(&code.compiled, values));
        Printed { text: shortened(printed.text, MAX_SHOWN_BYTES), ..printed }
    }

    fn bound(&mut self, end: &End, values: &Arc<dyn Values>) -> Bound {
        match end {
            End::Number(number) => Bound::At(*number),
            End::Auto => Bound::Auto,
            End::Expression(code) => {
                self.level(code, values).map_or(Bound::Missing, |level| Bound::At(level.number()))
            }
        }
    }

    fn levels(&mut self, code: &Code, values: &Arc<dyn Values>) -> Levels {
        self.noted(code, self.file.templates.measure(&code.compiled, values))
    }

    fn level(&mut self, code: &Code, values: &Arc<dyn Values>) -> Option<Level> {
        let Levels::One(level) = self.levels(code, values) else {
            self.remarks.push(Remark::at(code.line, "it is a list, which only a graph can show"));
            return None;
        };
        level
    }

    fn measurement(
        &mut self,
        meter: &Meter,
        levels: Levels,
        values: &Arc<dyn Values>,
    ) -> Measurement {
        let code = &meter.expression;
        let min = self.bound(&meter.min, values);
        let max = self.bound(&meter.max, values);

        if matches!((min, max), (Bound::At(min), Bound::At(max)) if min >= max) {
            self.remarks
                .push(Remark::at(code.line, "its max is not above its min, so it is missing"));
        }
        Measurement { levels, is_late: false, min, max }
    }

    /// `known` is the one that the part has had so far.
    fn picture(
        &mut self,
        (image, line): (&ImagePath, usize),
        known: Option<&Arc<Picture>>,
        values: &Arc<dyn Values>,
    ) -> Option<Arc<Picture>> {
        let (path, known) = match image {
            ImagePath::Fixed(first) => (first.path.clone(), known.or(Some(first))),
            ImagePath::Template(code) => {
                let Printed { text, has_gaps, .. } = self.text(code, values);
                let name = Some(text.trim()).filter(|name| !has_gaps && !name.is_empty())?;
                (self.file.folder.join(name), known)
            }
        };

        let picture = values.get(Query::Picture { path: &path, known });
        let noted = picture.map_err(|error| self.remarks.push(Remark::at(line, error.to_string())));
        noted.ok()?.downcast_object()
    }

    pub fn sample(
        &mut self,
        part: &Part,
        latest: Option<&Latest>,
        values: &Arc<dyn Values>,
        is_tick: bool,
    ) -> Sample {
        match &part.content {
            Content::Text(code) | Content::Qr(code) | Content::Icon(code) => {
                Sample::Text(self.text(code, values))
            }
            Content::Bar(meter) => {
                let level = self.level(&meter.expression, values);
                Sample::Meter(self.measurement(meter, Levels::One(level), values))
            }
            Content::Graph(meter) => {
                let levels = self.levels(&meter.expression, values);
                Sample::Meter(Measurement {
                    is_late: !is_tick,
                    ..self.measurement(meter, levels, values)
                })
            }
            Content::Image(image) => {
                let known = latest.and_then(|latest| latest.picture.as_ref());
                Sample::Picture(self.picture((image, part.line), known, values))
            }
        }
    }
}
