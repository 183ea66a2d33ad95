//! What can be wrong with one cell.

use crate::import::cells::grid::Cell;
use crate::model::{Code, Fault, TotalWidth, WidthError, limits};
use crate::wire::job::width_code;

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Flaw {
    #[error("is not a number; correct the cell")]
    NotANumber,
    #[error("is not a whole number of 0 or more; correct the cell")]
    NotWhole,
    #[error("is not a list of reels; write it as `1380 + 2150` or `1520x3`")]
    NotAList,
    #[error("is neither yes nor no; correct the cell")]
    NotAFlag,
    #[error(transparent)]
    Width(#[from] WidthError),
    #[error(
        "could be {0} or {1}; give --decimal-mark point for the first, \
         or --decimal-mark comma for the second"
    )]
    EitherMark(TotalWidth, TotalWidth),
    #[error(
        "could be two reels or one; give --decimal-mark point for two, \
         or --decimal-mark comma for one"
    )]
    OneReelOrTwo,
    #[error("does not use the mark that --decimal-mark gives; correct the cell or the flag")]
    OtherMark,
    #[error(
        "could be {0} reels of {1}, or {1} of {0}; \
         give --repeat count-first for the first, or --repeat width-first for the second"
    )]
    EitherRepeat(usize, usize),
    #[error(
        "may be part of a number that its comma has split in two; \
         quote the number, or give --decimal-mark point if it is a reel of its own"
    )]
    SplitNumber,
    #[error("is in {0}, but other widths are in {1}; write all the reels in one unit")]
    MixedUnits(&'static str, &'static str),
    #[error(
        "is not a whole number of reels, and may be a weight; if so give --column tonnes={0} \
         or --column kg={0}"
    )]
    MayBeWeight(u32),
    #[error(
        "is not known to be reels, a weight or a length; write its unit, or give one of \
         --column reels={0}, kg={0}, tonnes={0}, short-tons={0}, pounds={0}, metres={0}, feet={0}"
    )]
    UnknownUnit(u32),
    #[error(
        "is no unit of width, and a plan counts jumbos; correct it, or pass over it with --column"
    )]
    NotJumbos,
    #[error("is not in the unit of its order's quantity; use that unit, or per cent")]
    OtherUnit,
    #[error("is not a tolerance; write it as `5%` or `+10/-5%`")]
    NotATolerance,
    #[error("is a date, an error or a formula with no value; enter it as text")]
    NoValue,
    #[error(
        "is a formula that was never calculated; open the workbook in a spreadsheet, and save it"
    )]
    Uncalculated,
    #[error("is merged with other cells; unmerge them, and fill in each")]
    Merged,
    #[error("is the result of a sum, which hides its reels; write it without the `=`")]
    Sum,
    #[error("needs both a width and a quantity in its pair of columns; fill in the other")]
    HalfAPair,
    #[error("differs from the same setting elsewhere in the file; keep one of them")]
    OtherSetting,
    #[error("goes above the limit of {} reels a pattern; correct it", limits::REELS_A_PATTERN)]
    TooManyReels,
}

impl Flaw {
    pub fn at(self, cell: &Cell) -> Fault {
        let code = match self {
            Self::Width(error) => width_code(error),
            Self::TooManyReels => Code::LimitExceeded,
            Self::EitherMark(..)
            | Self::OneReelOrTwo
            | Self::EitherRepeat(..)
            | Self::SplitNumber => Code::AmbiguousNumber,
            _ => Code::InvalidCell,
        };
        cell.fault(code, self)
    }
}
