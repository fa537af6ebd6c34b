//! A copy of what the controller's RAM should hold, and the ways of making it so.

use std::ops::Range;

use lcdbus_frame::Frame;

use crate::controller::{Controller, Layout, PanelError, Result, Span};
use crate::transport::{Reading, Transport};

pub(super) struct RamCopy {
    pub controller: Box<dyn Controller>,
    layout: Layout,
    held: Vec<u8>,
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
        Self { controller, slices: slices_of(&layout), held, layout, doubted: None }
    }

    /// `bytes`, cut wherever the controller needs a new address.
    fn runs_of(&self, bytes: &Range<usize>) -> Vec<Range<usize>> {
        let overlap =
            |span: &Span| span.bytes.start.max(bytes.start)..span.bytes.end.min(bytes.end);
        self.layout.spans.iter().map(overlap).filter(|run| !run.is_empty()).collect()
    }

    /// The parts of `run` in which `actual` differs from what RAM should hold.
    fn differences(&self, run: &Range<usize>, actual: &[u8]) -> Vec<Range<usize>> {
        let Layout { word, bridge, .. } = self.layout;
        let mut parts: Vec<Range<usize>> = Vec::new();
        for (start, actual) in run.clone().step_by(word).zip(actual.chunks(word)) {
            if self.held[start..start + word] == *actual {
                continue;
            }
            match parts.last_mut() {
                Some(part) if start - part.end <= bridge => part.end = start + word,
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

    /// Sends what `frame` changes, and returns the runs that were written.
    pub fn show(&mut self, bus: &mut Transport, frame: &Frame) -> Result<Vec<Range<usize>>> {
        let mut written = Vec::new();
        for stage in self.controller.stages(frame, &self.held) {
            let before = std::mem::replace(&mut self.held, stage);
            let changed = |span: &Span| self.differences(&span.bytes, &before[span.bytes.clone()]);
            let runs: Vec<_> = self.layout.spans.iter().flat_map(changed).collect();
            self.write(bus, &runs)?;
            written.extend(runs);
        }
        Ok(written)
    }

    /// Shows `frame` whatever the controller's state and RAM may be.
    pub fn restore(&mut self, bus: &mut Transport, frame: &Frame) -> Result {
        if let Some(last) = self.controller.stages(frame, &self.held).pop() {
            self.held = last;
        }
        self.controller.resynchronise(bus)?;
        self.write(bus, &self.runs_of(&(0..self.held.len())))?;
        self.controller.switch_on(bus)
    }

    pub fn rewrite(&mut self, bus: &mut Transport, slice: usize) -> Result {
        self.write(bus, &self.runs_of(&self.slices[slice].bytes))
    }

    fn wrong_runs(&mut self, bus: &mut Transport, slice: usize) -> Result<Vec<Range<usize>>> {
        let mut wrong = Vec::new();
        for run in self.runs_of(&self.slices[slice].bytes) {
            let Some(controller) = self.controller.readable() else { break };
            let mut actual = vec![0; run.len()];
            controller.read(bus, run.start, &mut actual)?;
            wrong.extend(self.differences(&run, &actual));
        }
        Ok(wrong)
    }

    /// Reads a slice back and rewrites what differs. Says whether anything did.
    pub fn audit(&mut self, bus: &mut Transport, slice: usize) -> Result<bool> {
        let wrong = self.wrong_runs(bus, slice)?;
        if wrong.is_empty() {
            return Ok(false);
        }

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
