//! Printing and punching.

use std::io;

use super::Context;
use crate::{ListingLine, Message, Rejection, Span, codes, cost};

impl Context {
    /// Writes a line of output. After a pipe has closed, the run goes on and its output is dropped.
    pub fn print(&mut self, line: &str) -> Result<(), Rejection> {
        self.spend(cost::LINE_OF_TEXT + cost::converting(line.len()))?;
        if self.collected.divert(line) {
            return Ok(());
        }
        if let Some(observer) = &mut self.observer {
            observer.printed(line);
        }
        if self.meter.is_unread() {
            return Ok(());
        }
        // Open code has no call whose end would close its error.
        if self.stack.depth() == 0 {
            self.close_error_from(0);
        }
        let Some(out) = self.host.output() else {
            self.note_line_for_comparison();
            self.collected.print(line);
            return Ok(());
        };
        if self.options.purpose.is_check() {
            return Ok(());
        }
        self.laid_out.clear();
        (self.lay_out)(line, &mut self.laid_out);
        if self.open_error.is_none() {
            return out
                .write_all(self.laid_out.as_bytes())
                .or_else(|error| self.output_failed(&error));
        }
        if self.output_waits() {
            return Ok(());
        }
        let written = self.host.output().map(|out| out.write_all(self.laid_out.as_bytes()));
        written.unwrap_or(Ok(())).or_else(|error| self.output_failed(&error))
    }

    /// Writes out what the host still holds at the end of a run.
    pub(crate) fn flush_output(&mut self) {
        self.close_error_from(0);
        if let Some(Err(error)) = self.host.output().map(|out| out.flush()) {
            self.span = Span::default();
            // The run is over, and a failure has been reported.
            let _ = self.output_failed(&error);
        }
    }

    pub(super) fn output_failed(&mut self, error: &io::Error) -> Result<(), Rejection> {
        if error.kind() == io::ErrorKind::BrokenPipe {
            self.meter.lose_reader(&self.options.limits);
            return Ok(());
        }
        let text = format!("cannot write the output: {error}");
        Err(self.stop(Message::new(codes::AMP0007, text)))
    }

    /// Adds a record to the second output, which is always collected.
    pub fn punch(&mut self, record: &str) -> Result<(), Rejection> {
        self.collected.punch(record);
        self.spend(cost::LINE_OF_TEXT + cost::converting(record.len()))
    }
}

/// Whether the observer asks for the dialect's own listing.
#[inline]
pub fn wants_listing(cx: &Context) -> bool {
    cx.observer.as_ref().is_some_and(|observer| observer.wants_listing())
}

/// Says that the front end makes the listing of this run itself.
pub fn begin_listing(cx: &mut Context) {
    if let Some(observer) = cx.observer.as_mut().filter(|it| it.wants_listing()) {
        observer.listing_begins();
    }
}

/// Adds a line to that listing.
pub fn add_to_listing(cx: &mut Context, line: &ListingLine<'_>) -> Result<(), Rejection> {
    if let Some(observer) = &mut cx.observer {
        observer.listing_line(line);
    }
    cx.spend(cost::LISTING + cost::converting(line.text.len()))
}

/// From now on what is printed, also by a guest, is kept for [`take_diverted`].
pub fn divert_output(cx: &mut Context) {
    cx.collected.start_diverting();
}

/// The lines that were diverted. Later ones are output again.
pub fn take_diverted(cx: &mut Context) -> Vec<String> {
    cx.collected.take_diverted()
}
