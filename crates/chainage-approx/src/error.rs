/// Why an approximate solver refused a request, or gave up.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A reason that all solvers share.
    #[error(transparent)]
    Core(#[from] chainage_core::Error),
    /// An ε outside (0, 1/3).
    #[error("epsilon must lie above 0 and below 1/3, not {0}")]
    Epsilon(f64),
    /// The aim is about loss.
    #[error("the wspd solver knows only dilation, not loss; use the exact solver")]
    UnsupportedAim,
    /// The limits include an offset.
    #[error("the wspd solver knows only dilation, not offset; use the exact solver")]
    UnsupportedOffset,
}
