//! A copy of what the controller's RAM should hold, and the ways of making it so.

use std::ops::Range;

use lcdbus_frame::Frame;

use super::ages::{Age, Ages};
use crate::clock::Urgency;
use crate::controller::{Controller, Layout, PanelError, Ram, Result, Span};
use crate::transport::{Reading, Transport};

pub(super) struct RamCopy {
    pub controller: Box<dyn Controller>,
    layout: Layout,
    held: Vec<u8>,
    ages: Ages,
    /// All of RAM, in pieces that are quick to check or rewrite. One may cover several spans.
    pub slices: Vec<Span>,
    /// A slice that read back wrong even after it was rewritten.
    doubted: Option<usize>,
}

fn slices_of(layout: &Layout) -> Vec<Span> {
    let mut slices = Vec::new();
    for spans in layout.spans.chunk_by(|span, next| span.ram == next.ram) {
        let ram = spans[0].ram;
        let end = spans[spans.len() - 1].bytes.end;
        for start in (spans[0].bytes.start..end).step_by(layout.slice) {
            slices.push(Span { ram, bytes: start..end.min(start + layout.slice) });
        }
    }
    slices
}

impl RamCopy {
    pub fn new(controller: Box<dyn Controller>) -> Self {
        let layout = controller.layout();
        let held = vec![0; layout.spans.last().map_or(0, |span| span.bytes.end)];
        let ages = Ages::new(held.len());
        Self { controller, slices: slices_of(&layout), held, ages, layout, doubted: None }
    }

    /// `bytes`, cut wherever the controller needs a new address.
    fn runs_of(&self, bytes: &Range<usize>) -> Vec<Range<usize>> {
        let overlap =
            |span: &Span| span.bytes.start.max(bytes.start)..span.bytes.end.min(bytes.end);
        self.layout.spans.iter().map(overlap).filter(|run| !run.is_empty()).collect()
    }

    /// The parts of `run` whose words are wanted, joined where a new address would cost more.
    fn parts(&self, run: &Range<usize>, is_wanted: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
        let Layout { word, bridge, .. } = self.layout;
        let mut parts: Vec<Range<usize>> = Vec::new();
        for byte in run.clone().filter(|&byte| is_wanted(byte)) {
            let start = byte - byte % word;
            match parts.last_mut() {
                Some(part) if start <= part.end + bridge => part.end = start + word,
                _ => parts.push(start..start + word),
            }
        }
        parts
    }

    fn write(&mut self, bus: &mut Transport, runs: &[Range<usize>]) -> Result {
        for run in runs {
            self.controller.write(bus, run.start, &self.held[run.clone()])?;
        }
        Ok(())
    }

    /// Sends what `frame` changes, and returns where the last word of it starts.
    pub fn show(&mut self, bus: &mut Transport, frame: &Frame) -> Result<Option<usize>> {
        let mut last_word = None;
        for stage in self.controller.stages(frame, &self.held) {
            let before = std::mem::replace(&mut self.held, stage);
            let unshown = self.controller.unshown(&self.held);
            let is_shown = |byte| !unshown.iter().any(|slot| slot.contains(&byte));
            let needs_writing = |byte| {
                let is_unknown = self.ages.of(byte) == Age::Neglected && is_shown(byte);
                is_unknown || self.held[byte] != before[byte]
            };

            let spans = self.layout.spans.iter();
            let runs: Vec<_> =
                spans.flat_map(|span| self.parts(&span.bytes, needs_writing)).collect();
            runs.iter().for_each(|run| self.ages.note_write(run));
            self.write(bus, &runs)?;
            last_word = runs.last().map(|run| run.end - self.layout.word).or(last_word);
        }
        Ok(last_word)
    }

    /// Fails if a word of dots is not where it was sent. No counter confirms their addresses, and
    /// a stray strobe can misdirect all the rest of a frame.
    pub fn confirm(&mut self, bus: &mut Transport, word: usize) -> Result {
        let has_word = |slice: &Span| slice.ram == Ram::Dot && slice.bytes.contains(&word);
        let slice = self.slices.iter().position(has_word);
        if slice.is_none() || bus.reading != Reading::Works {
            return Ok(());
        }

        let wrong = self.wrong_parts(bus, &(word..word + self.layout.word))?;
        self.controller.check(bus)?;
        if wrong.is_empty() {
            return Ok(());
        }

        self.doubted = slice;
        Err(PanelError::RamDiffers)
    }

    /// Makes what was written older. Returns the slices in which some of it has now stayed.
    pub fn age(&mut self) -> Vec<usize> {
        let slices = 0..self.slices.len();
        slices.filter(|&slice| self.ages.advance(&self.slices[slice].bytes)).collect()
    }

    pub fn has_young_bytes(&self) -> bool {
        self.ages.has_young()
    }

    /// Shows `frame` whatever the controller's state and RAM may be.
    pub fn restore(&mut self, bus: &mut Transport, frame: &Frame) -> Result {
        if let Some(last) = self.controller.stages(frame, &self.held).pop() {
            self.held = last;
        }
        self.ages = Ages::new(self.held.len());
        self.controller.resynchronise(bus)?;
        self.write(bus, &self.runs_of(&(0..self.held.len())))?;
        self.controller.switch_on(bus)
    }

    /// The runs of a slice that show, and whose age is wanted.
    fn runs_for_upkeep(&mut self, slice: usize, wants: fn(Age) -> bool) -> Vec<Range<usize>> {
        let bytes = &self.slices[slice].bytes;
        for slot in self.controller.unshown(&self.held) {
            if slot.start < bytes.end && bytes.start < slot.end {
                self.ages.set(&slot, Age::Neglected);
            }
        }

        let runs = self.runs_of(bytes);
        runs.iter().flat_map(|run| self.parts(run, |byte| wants(self.ages.of(byte)))).collect()
    }

    pub fn rewrite(&mut self, bus: &mut Transport, slice: usize) -> Result {
        let runs = self.runs_for_upkeep(slice, |age| age != Age::Neglected);
        self.write(bus, &runs)
    }

    fn wrong_parts(
        &mut self,
        bus: &mut Transport,
        run: &Range<usize>,
    ) -> Result<Vec<Range<usize>>> {
        let Some(controller) = self.controller.readable() else { return Ok(Vec::new()) };
        let mut actual = vec![0; run.len()];
        controller.read(bus, run.start, &mut actual)?;
        Ok(self.parts(run, |byte| self.held[byte] != actual[byte - run.start]))
    }

    fn wrong_runs(&mut self, bus: &mut Transport, slice: usize) -> Result<Vec<Range<usize>>> {
        let mut wrong = Vec::new();
        for run in self.runs_for_upkeep(slice, |age| age == Age::Settled) {
            wrong.extend(self.wrong_parts(bus, &run)?);
        }
        Ok(wrong)
    }

    /// Reads a slice back and rewrites what differs. Says whether anything did.
    pub fn audit(&mut self, bus: &mut Transport, slice: usize) -> Result<bool> {
        let wrong = self.wrong_runs(bus, slice)?;
        if wrong.is_empty() {
            return Ok(false);
        }

        bus.timer.set_urgency(Urgency::High);
        // A read that was garbled must not be answered with writes.
        self.controller.check(bus)?;
        self.write(bus, &wrong)?;
        if self.wrong_runs(bus, slice)?.is_empty() {
            return Ok(true);
        }

        self.doubted = Some(slice);
        Err(PanelError::RamDiffers)
    }

    /// Fails while RAM that has read back wrong still does, so that a panel whose RAM never reads
    /// back right is not taken for repaired.
    pub fn audit_doubted(&mut self, bus: &mut Transport) -> Result {
        if let Some(slice) = self.doubted
            && bus.reading == Reading::Works
        {
            self.audit(bus, slice)?;
            self.controller.check(bus)?;
            self.doubted = None;
        }
        Ok(())
    }
}
