//! A copy of what the controller's RAM should hold, and the ways of making it so.

use std::ops::Range;

use lcdbus_frame::Frame;

use crate::controller::{Controller, Layout, Reading, Result, Span, Trouble};

pub(super) struct RamCopy {
    pub controller: Box<dyn Controller>,
    layout: Layout,
    held: Vec<u8>,
    /// All of RAM, in pieces that are quick to check or rewrite.
    pub slices: Vec<Span>,
    /// A slice that read back wrong even after it was rewritten.
    doubted: Option<usize>,
}

impl RamCopy {
    pub fn new(controller: Box<dyn Controller>) -> Self {
        let layout = controller.layout();
        let slices = layout.spans.iter().flat_map(|Span { ram, bytes }| {
            bytes
                .clone()
                .step_by(layout.slice)
                .map(|start| Span { ram: *ram, bytes: start..bytes.end.min(start + layout.slice) })
        });
        let held = vec![0; layout.spans.last().map_or(0, |span| span.bytes.end)];
        Self { controller, slices: slices.collect(), held, layout, doubted: None }
    }

    /// The runs of `within` in which `actual` differs from what RAM should hold.
    fn differences(&self, within: &Range<usize>, actual: &[u8]) -> Vec<Range<usize>> {
        let Layout { word, bridge, .. } = self.layout;
        let mut runs: Vec<Range<usize>> = Vec::new();
        let words = self.held[within.clone()].chunks(word).zip(actual.chunks(word));
        for (start, _) in
            within.clone().step_by(word).zip(words).filter(|(_, (held, actual))| held != actual)
        {
            match runs.last_mut() {
                Some(run) if start - run.end <= bridge => run.end = start + word,
                _ => runs.push(start..start + word),
            }
        }
        runs
    }

    fn write(&mut self, run: &Range<usize>) -> Result {
        self.controller.write(run.start, &self.held[run.clone()])
    }

    /// Sends what `frame` changes, and returns the runs that were written.
    pub fn show(&mut self, frame: &Frame) -> Result<Vec<Range<usize>>> {
        let mut written = Vec::new();
        for stage in self.controller.stages(frame, &self.held) {
            let before = std::mem::replace(&mut self.held, stage);
            let runs: Vec<_> = self
                .layout
                .spans
                .iter()
                .flat_map(|span| self.differences(&span.bytes, &before[span.bytes.clone()]))
                .collect();
            runs.iter().try_for_each(|run| self.write(run))?;
            written.extend(runs);
        }
        Ok(written)
    }

    /// Shows `frame` whatever the controller's state and RAM may be.
    pub fn restore(&mut self, frame: &Frame) -> Result {
        if let Some(last) = self.controller.stages(frame, &self.held).pop() {
            self.held = last;
        }
        self.controller.resynchronise()?;
        self.layout.spans.clone().iter().try_for_each(|span| self.write(&span.bytes))?;
        self.controller.switch_on()
    }

    pub fn rewrite(&mut self, slice: usize) -> Result {
        self.write(&self.slices[slice].bytes.clone())
    }

    fn wrong_runs(&mut self, slice: usize) -> Result<Vec<Range<usize>>> {
        let bytes = self.slices[slice].bytes.clone();
        let mut actual = vec![0; bytes.len()];
        self.controller.read(bytes.start, &mut actual)?;
        Ok(self.differences(&bytes, &actual))
    }

    /// Reads a slice back and rewrites what differs. Says whether anything did.
    pub fn audit(&mut self, slice: usize) -> Result<bool> {
        let wrong = self.wrong_runs(slice)?;
        if wrong.is_empty() {
            return Ok(false);
        }
        // A read that was garbled must not be answered with writes.
        self.controller.check()?;
        wrong.iter().try_for_each(|run| self.write(run))?;
        if self.wrong_runs(slice)?.is_empty() {
            return Ok(true);
        }
        self.doubted = Some(slice);
        Err(Trouble::OutOfStep)
    }

    /// Fails while RAM that has read back wrong still does, so that a panel whose RAM never reads
    /// back right is not taken for repaired.
    pub fn audit_doubted(&mut self) -> Result {
        if let Some(slice) = self.doubted
            && self.controller.reading() == Reading::Works
        {
            self.audit(slice)?;
            self.controller.check()?;
            self.doubted = None;
        }
        Ok(())
    }
}
