//! The lists and tables that sources give. They are kept flat, since as minijinja's own values
//! 64 KiB of JSON can take over 10 MiB.

use std::collections::{BTreeMap, VecDeque};
use std::fmt;
use std::sync::Arc;

use anyhow::{Result, ensure};
use minijinja::Value;
use minijinja::value::{Enumerator, Object, ObjectRepr};
use serde_json::value::RawValue;

use crate::template::{MAX_DEPTH, source_text, text_or_number};

/// A text that is longer is made once, and not at each use.
const SHORT_TEXT_BYTES: usize = 256;

#[derive(Clone, Copy)]
struct Span {
    start: u32,
    length: u32,
}

impl Span {
    fn new(start: usize, length: usize) -> Self {
        Self { start: start as u32, length: length as u32 }
    }

    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }
}

#[derive(Clone, Copy)]
enum Node {
    Null,
    Flag(bool),
    /// Its place in `text`. It is a number if it reads as one.
    Bare(Span),
    Quoted(Span),
    /// Its place in `long_texts`.
    Long(u32),
    /// The place of its entries in `nodes`.
    List(Span),
    /// The same, with each key before its value, and in the order of the keys.
    Table(Span),
}

#[derive(Default)]
struct Document {
    /// The first is the whole.
    nodes: Vec<Node>,
    text: String,
    long_texts: Vec<Value>,
}

/// What is still to be read: its place in `nodes`, its JSON and its depth.
type Pending<'j> = VecDeque<(usize, &'j str, usize)>;

impl Document {
    fn span_of(&mut self, text: &str) -> Span {
        self.text += text;
        Span::new(self.text.len() - text.len(), text.len())
    }

    fn text_node(&mut self, text: &str, kind: fn(Span) -> Node) -> Node {
        if text.len() <= SHORT_TEXT_BYTES {
            return kind(self.span_of(text));
        }
        self.long_texts.push(source_text(text));
        Node::Long(self.long_texts.len() as u32 - 1)
    }

    fn reserve<'j>(&mut self, json: &'j str, depth: usize, pending: &mut Pending<'j>) {
        pending.push_back((self.nodes.len(), json, depth));
        self.nodes.push(Node::Null);
    }

    fn add_key(&mut self, key: &str) {
        let key = self.text_node(key, Node::Quoted);
        self.nodes.push(key);
    }

    /// Makes a list or table of the nodes that have been added since `start`.
    fn since(&self, start: usize) -> Span {
        Span::new(start, self.nodes.len() - start)
    }

    /// Reads one level of JSON that is known to be valid. That way a number keeps its spelling.
    fn read<'j>(&mut self, json: &'j str, depth: usize, pending: &mut Pending<'j>) -> Result<Node> {
        ensure!(depth <= MAX_DEPTH, "its JSON is more than {MAX_DEPTH} levels deep");
        let start = self.nodes.len();

        Ok(match json.as_bytes().first() {
            Some(b'[') => {
                for entry in serde_json::from_str::<Vec<&RawValue>>(json)? {
                    self.reserve(entry.get(), depth + 1, pending);
                }
                Node::List(self.since(start))
            }
            Some(b'{') => {
                for (key, entry) in serde_json::from_str::<BTreeMap<String, &RawValue>>(json)? {
                    self.add_key(&key);
                    self.reserve(entry.get(), depth + 1, pending);
                }
                Node::Table(self.since(start))
            }
            Some(b'"') => self.text_node(&serde_json::from_str::<String>(json)?, Node::Quoted),
            Some(b't') => Node::Flag(true),
            Some(b'f') => Node::Flag(false),
            Some(b'n') => Node::Null,
            _ => self.text_node(json, Node::Bare),
        })
    }

    fn finish(mut self) -> Value {
        self.nodes.shrink_to_fit();
        self.text.shrink_to_fit();
        Arc::new(self).value(0)
    }

    fn value(self: &Arc<Self>, place: usize) -> Value {
        let collection =
            |entries, is_table| Collection { document: self.clone(), entries, is_table };
        match self.nodes[place] {
            Node::Null => Value::UNDEFINED,
            Node::Flag(flag) => flag.into(),
            Node::Bare(span) => text_or_number(&self.text[span.range()]),
            Node::Quoted(span) => source_text(&self.text[span.range()]),
            Node::Long(place) => self.long_texts[place as usize].clone(),
            Node::List(entries) => Value::from_object(collection(entries, false)),
            Node::Table(entries) => Value::from_object(collection(entries, true)),
        }
    }

    fn key(&self, node: Node) -> &str {
        match node {
            Node::Quoted(span) => &self.text[span.range()],
            Node::Long(place) => self.long_texts[place as usize].as_str().unwrap_or_default(),
            _ => "",
        }
    }
}

struct Collection {
    document: Arc<Document>,
    entries: Span,
    is_table: bool,
}

impl fmt::Debug for Collection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_table { "a table" } else { "a list" })
    }
}

impl Object for Collection {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        if self.is_table { ObjectRepr::Map } else { ObjectRepr::Seq }
    }

    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let mut places = self.entries.range();
        if !self.is_table {
            return Some(self.document.value(places.nth(key.as_usize()?)?));
        }

        let key = key.as_str()?;
        let (pairs, _) = self.document.nodes[places.clone()].as_chunks::<2>();
        let found = pairs.binary_search_by(|[own, _]| self.document.key(*own).cmp(key)).ok()?;
        Some(self.document.value(places.start + 2 * found + 1))
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        if !self.is_table {
            return Enumerator::Seq(self.entries.length as usize);
        }
        let document = self.document.clone();
        Enumerator::Iter(Box::new(
            self.entries.range().step_by(2).map(move |key| document.value(key)),
        ))
    }
}

fn read_pending(mut document: Document, mut pending: Pending) -> Result<Value> {
    while let Some((place, json, depth)) = pending.pop_front() {
        document.nodes[place] = document.read(json, depth, &mut pending)?;
    }
    Ok(document.finish())
}

pub(super) fn one(json: &RawValue) -> Result<Value> {
    let mut document = Document::default();
    let mut pending = Pending::new();
    document.reserve(json.get(), 1, &mut pending);
    read_pending(document, pending)
}

pub(super) fn list(entries: &[&RawValue]) -> Result<Value> {
    let nodes = vec![Node::List(Span::new(1, entries.len()))];
    let mut document = Document { nodes, ..Document::default() };
    let mut pending = Pending::new();
    for entry in entries {
        document.reserve(entry.get(), 2, &mut pending);
    }
    read_pending(document, pending)
}

/// Each is a number if it reads as one.
pub(super) fn lines(lines: &[&str]) -> Value {
    let nodes = vec![Node::List(Span::new(1, lines.len()))];
    let mut document = Document { nodes, ..Document::default() };
    for line in lines {
        let node = document.text_node(line, Node::Bare);
        document.nodes.push(node);
    }
    document.finish()
}

/// Each value is a number if it reads as one.
pub(super) fn table(fields: &BTreeMap<&str, &str>) -> Value {
    let nodes = vec![Node::Table(Span::new(1, 2 * fields.len()))];
    let mut document = Document { nodes, ..Document::default() };
    for (key, text) in fields {
        document.add_key(key);
        let node = document.text_node(text, Node::Bare);
        document.nodes.push(node);
    }
    document.finish()
}
