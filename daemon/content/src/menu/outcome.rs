//! What a key has made of an edit.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    GoesOn,
    Accepted,
    /// The answer to a confirmation is No.
    Declined,
    Cancelled,
}
