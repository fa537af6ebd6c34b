//! Reads the rows of a page, with their stacks, lists and conditions.

use lcdbus_files::{Item, Result, Table};

use super::model::{Block, Body, Code, Content, Manner, Part, Row};
use super::{content, part};
use crate::template::{ITEM, MISSING, Templates};

const MAX_PARTS: usize = 256;
const MAX_PARTS_IN_ROW: usize = 8;
const MAX_STACK_DEPTH: usize = 3;

pub(super) struct Reader<'a> {
    pub content: content::Reader<'a>,
    /// Those of the page that is being read.
    pub parts: Vec<Part>,
    /// In the whole file.
    block_count: usize,
    stack_depth: usize,
}

impl<'a> Reader<'a> {
    pub fn new(content: content::Reader<'a>) -> Self {
        Self { content, parts: Vec::new(), block_count: 0, stack_depth: 0 }
    }

    fn add(&mut self, part: Part) -> usize {
        self.parts.push(part);
        self.parts.len() - 1
    }

    fn stack(&mut self, table: &Table, rows: &Item, manner: &Manner) -> Result<Body> {
        table
            .forbid(&part::passed_keys(), "this is not for a stack; give it to the parts in it")?;
        if self.stack_depth == MAX_STACK_DEPTH {
            return Err(
                rows.error(format!("stacks may be {MAX_STACK_DEPTH} deep; make it flatter"))
            );
        }

        self.stack_depth += 1;
        let rows = self.rows(rows, manner)?;
        self.stack_depth -= 1;
        Ok(Body::Stack(rows, part::extent(table)?))
    }

    fn body(&mut self, table: &Table, manner: &Manner) -> Result<Option<Body>> {
        if table.get("bar").or(table.get("graph")).is_none() {
            table.forbid(&["min", "max"], "this is for a bar or a graph")?;
        }
        let has_body = part::BODY_KEYS.iter().any(|key| table.get(key).is_some());
        if !has_body && table.get("icon").is_some() {
            return Ok(None);
        }

        let (key, item) = table.one_of(&part::BODY_KEYS)?;
        match key {
            "stack" => return self.stack(table, item, manner).map(Some),
            "image" | "qr" => table.forbid(&["icon"], "give the icon a part of its own")?,
            _ => {}
        }
        let content = self.content.content(table, key, item)?;
        Ok(Some(Body::Part(self.add(Part::with_keys(content, table, manner)?))))
    }

    fn block(&mut self, item: &Item, outer: &Manner) -> Result<Block> {
        self.block_count += 1;
        if self.block_count > MAX_PARTS {
            return Err(item.error(format!("a file may have {MAX_PARTS} parts; leave some out")));
        }
        if !item.is_table() {
            let part = Part::plain(self.content.text(item)?, item, outer);
            return Ok(Block { when: None, icon: None, body: Some(Body::Part(self.add(part))) });
        }

        let table = item.table(&part::keys())?;
        let manner = part::manner(&table, outer)?;
        let mut icon = None;
        if let Some(name) = table.get("icon") {
            let mut part = Part::with_keys(self.content.icon(name)?, &table, &manner)?;
            if table.get("stack").is_some() {
                part.extent.columns = None;
            }
            icon = Some(self.add(part));
        }
        Ok(Block { when: self.content.when(&table)?, icon, body: self.body(&table, &manner)? })
    }

    /// The list that the row of `items` is repeated for, if it has one.
    fn each(&mut self, items: &[Item]) -> Result<Option<Code>> {
        for item in items.iter().filter(|item| item.is_table()) {
            let table = item.table(&part::keys())?;
            let Some(each) = table.get("each") else { continue };

            if items.len() > 1 {
                return Err(each.error(
                    "a part with each must be alone in its row; to repeat several, write { each = \"LIST\", stack = [[ONE, OTHER]] }",
                ));
            }
            if self.content.templates.is_taken(ITEM) {
                return Err(
                    each.error("its entries are called item, as is a source or value; rename that")
                );
            }
            return self.content.code(each, Templates::list).map(Some);
        }
        Ok(None)
    }

    pub fn row(&mut self, row: &Item, manner: &Manner) -> Result<Row> {
        let items = if row.is_list() { row.list()? } else { vec![row.clone()] };
        if !(1..=MAX_PARTS_IN_ROW).contains(&items.len()) {
            return Err(row.error(format!(
                "a row has 1 to {MAX_PARTS_IN_ROW} parts; for a blank one, write \"\""
            )));
        }

        let each = self.each(&items)?;
        let was_in_list = self.content.templates.are_in_list;
        self.content.templates.are_in_list |= each.is_some();
        let blocks = items.iter().map(|item| self.block(item, manner)).collect::<Result<_>>()?;
        self.content.templates.are_in_list = was_in_list;
        Ok(Row { each, blocks })
    }

    /// A row that is just the mark of a missing value, for the page at `item`.
    pub fn unknown(&mut self, item: &Item, manner: &Manner) -> Result<Row> {
        let compiled = self.content.templates.text(MISSING).map_err(|error| item.error(error))?;
        let text = Content::Text(Code { compiled, line: item.line() });
        let body = Some(Body::Part(self.add(Part::plain(text, item, manner))));
        Ok(Row { each: None, blocks: vec![Block { when: None, icon: None, body }] })
    }

    pub fn rows(&mut self, rows: &Item, manner: &Manner) -> Result<Vec<Row>> {
        rows.list()?.iter().map(|row| self.row(row, manner)).collect()
    }
}
