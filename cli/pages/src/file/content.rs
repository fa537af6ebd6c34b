//! Reads what a part shows, and compiles its templates.

use std::path::Path;

use lcdbus_files::{FileError, Item, Result, Table};
use lcdctl_picture::Icon;

use super::model::{Code, Content, End, ImagePath, Meter};
use crate::readings::Picture;
use crate::template::{Compiled, Templates, written_results};

const AUTO: &str = "auto";
const TEMPLATE_MARKS: [&str; 2] = ["{{", "{%"];

pub(super) struct Reader<'a> {
    pub templates: &'a mut Templates,
    pub folder: &'a Path,
    pub warnings: Vec<FileError>,
}

impl Reader<'_> {
    pub fn code(
        &mut self,
        item: &Item,
        compile: fn(&mut Templates, &str) -> anyhow::Result<Compiled>,
    ) -> Result<Code> {
        let compiled = compile(self.templates, item.text()?).map_err(|error| item.error(error))?;
        self.warnings.extend(compiled.warning.iter().map(|warning| item.error(warning)));
        Ok(Code { compiled, line: item.line() })
    }

    pub fn when(&mut self, table: &Table) -> Result<Option<Code>> {
        table.get("when").map(|item| self.code(item, Templates::condition)).transpose()
    }

    fn end(&mut self, table: &Table, key: &str, default: f64) -> Result<End> {
        let Some(item) = table.get(key) else { return Ok(End::Number(default)) };
        let Some(text) = item.as_text() else { return Ok(End::Number(item.number(-1e15..=1e15)?)) };

        if !text.trim().eq_ignore_ascii_case(AUTO) {
            Ok(End::Expression(self.code(item, Templates::level)?))
        } else if table.get("graph").is_some() {
            Ok(End::Auto)
        } else {
            Err(item.error("a bar has no history to follow; give a number or an expression"))
        }
    }

    fn meter(&mut self, table: &Table, item: &Item) -> Result<Meter> {
        let min = self.end(table, "min", 0.0)?;
        let max = self.end(table, "max", 100.0)?;
        if let (End::Number(min), End::Number(max)) = (&min, &max)
            && min >= max
        {
            let message = format!("min is {min} and max is {max}; make max the greater");
            return Err(table.item.error(message));
        }

        Ok(Meter { expression: self.code(item, Templates::level)?, min, max })
    }

    fn image(&mut self, item: &Item) -> Result<ImagePath> {
        let path = item.text()?;
        if TEMPLATE_MARKS.iter().any(|mark| path.contains(mark)) {
            return Ok(ImagePath::Template(self.code(item, Templates::text)?));
        }

        let picture = Picture::read(&self.folder.join(path));
        Ok(ImagePath::Fixed(picture.map_err(|error| item.error(format!("{error:#}")))?))
    }

    pub fn icon(&mut self, item: &Item) -> Result<Content> {
        let code = self.code(item, Templates::text)?;
        for name in written_results(item.text()?) {
            Icon::named(&name).map_err(|error| item.error(error))?;
        }
        Ok(Content::Icon(code))
    }

    pub fn text(&mut self, item: &Item) -> Result<Content> {
        Ok(Content::Text(self.code(item, Templates::text)?))
    }

    /// `key` is that of `item` in `table`.
    pub fn content(&mut self, table: &Table, key: &str, item: &Item) -> Result<Content> {
        Ok(match key {
            "bar" => Content::Bar(self.meter(table, item)?),
            "graph" => Content::Graph(self.meter(table, item)?),
            "image" => Content::Image(self.image(item)?),
            "qr" => Content::Qr(self.code(item, Templates::text)?),
            _ => self.text(item)?,
        })
    }
}
