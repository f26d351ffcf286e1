//! A row of a record: one query, and what each algorithm spent on it.

use mcsp_solver::{Outcome, Work};

/// How a query ended, as far as any of the algorithms could tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Optimal,
    Infeasible,
    Unreachable,
    GaveUp,
}

impl Status {
    /// In the order of their stored codes.
    const ALL: [Self; 4] = [
        Self::Optimal,
        Self::Infeasible,
        Self::Unreachable,
        Self::GaveUp,
    ];

    pub(crate) fn of(outcome: &Outcome) -> Self {
        match outcome {
            Outcome::Optimal(_) => Self::Optimal,
            Outcome::Infeasible => Self::Infeasible,
            Outcome::Unreachable => Self::Unreachable,
            Outcome::GaveUp(_) => Self::GaveUp,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unreachable => "unreachable",
            Self::GaveUp => "gave-up",
        }
    }
}

/// One algorithm's search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Search {
    pub gave_up: bool,
    pub expansions: u64,
    pub eligibility_tests: u64,
    pub iterations: u64,
    pub peak_paths: u64,
    pub picoseconds: Option<u64>,
}

impl Search {
    pub(crate) fn untimed(status: Status, work: Work) -> Self {
        Self {
            gave_up: status == Status::GaveUp,
            expansions: work.expansions,
            eligibility_tests: work.eligibility_tests,
            iterations: work.iterations,
            peak_paths: work.peak_paths,
            picoseconds: None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Row {
    pub source: u32,
    pub destination: u32,
    /// An index into the study's α.
    pub alpha: usize,
    pub status: Status,
    /// Whether tables count the query: it is optimal, and its pair was kept.
    pub counted: bool,
    pub least_hops: Option<u32>,
    pub hops: Option<u32>,
    pub look_ahead_picoseconds: Option<u64>,
    /// The first algorithm's picoseconds when timed against itself, for a sample of queries.
    pub control: Option<[u64; 2]>,
    /// In the order of the study's algorithms.
    pub searches: Vec<Search>,
}

impl Row {
    pub(crate) fn difference(&self) -> Option<u32> {
        self.hops?.checked_sub(self.least_hops?)
    }

    /// Appends a line of whole numbers, each followed by a comma. An absent one is empty.
    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let query = [
            Some(self.source.into()),
            Some(self.destination.into()),
            Some(self.alpha as u64),
            Some(self.status as u64),
            Some(self.counted.into()),
            self.least_hops.map(u64::from),
            self.hops.map(u64::from),
            self.look_ahead_picoseconds,
            self.control.map(|times| times[0]),
            self.control.map(|times| times[1]),
        ];
        let mut digits = itoa::Buffer::new();
        let mut field = |value: Option<u64>| {
            if let Some(value) = value {
                out.extend_from_slice(digits.format(value).as_bytes());
            }
            out.push(b',');
        };
        query.into_iter().for_each(&mut field);
        for search in &self.searches {
            field(Some(search.gave_up.into()));
            field(Some(search.expansions));
            field(Some(search.eligibility_tests));
            field(Some(search.iterations));
            field(Some(search.peak_paths));
            field(search.picoseconds);
        }
        out.push(b'\n');
    }

    /// Reads the line at the start of `text` and moves past it, or gives `None` if it is malformed.
    pub(super) fn read(text: &mut &[u8], algorithms: usize) -> Option<Self> {
        let mut fields = Fields {
            text,
            malformed: false,
        };
        let row = Self {
            source: fields.next()?,
            destination: fields.next()?,
            alpha: fields.next()?,
            status: *Status::ALL.get(fields.next::<usize>()?)?,
            counted: fields.next::<u8>()? == 1,
            least_hops: fields.next(),
            hops: fields.next(),
            look_ahead_picoseconds: fields.next(),
            control: fields.next().zip(fields.next()).map(Into::into),
            searches: (0..algorithms)
                .map(|_| fields.search())
                .collect::<Option<_>>()?,
        };
        let malformed = fields.malformed;
        *text = text.strip_prefix(b"\n")?;
        (!malformed).then_some(row)
    }
}

/// A general CSV reader would take most of a report's time on the millions of rows of a run.
struct Fields<'a, 'text> {
    text: &'a mut &'text [u8],
    malformed: bool,
}

impl Fields<'_, '_> {
    fn next<T: TryFrom<u64>>(&mut self) -> Option<T> {
        let mut value = Some(0_u64);
        let mut rest = *self.text;
        while let [digit @ b'0'..=b'9', after @ ..] = rest {
            value = value.and_then(|v| v.checked_mul(10)?.checked_add((digit - b'0').into()));
            rest = after;
        }
        let empty = rest.len() == self.text.len();
        let value = value.and_then(|value| T::try_from(value).ok());
        match rest {
            [b',', after @ ..] if value.is_some() => *self.text = after,
            _ => self.malformed = true,
        }
        value.filter(|_| !empty)
    }

    fn search(&mut self) -> Option<Search> {
        Some(Search {
            gave_up: self.next::<u8>()? == 1,
            expansions: self.next()?,
            eligibility_tests: self.next()?,
            iterations: self.next()?,
            peak_paths: self.next()?,
            picoseconds: self.next(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LINE: &[u8] =
        b"7,4000000000,2,0,1,3,5,900,10,11,0,4,30,2,6,18446744073709551615,1,9,8,1,7,,\n";

    #[test]
    fn a_row_survives_storage() {
        let mut text = LINE;
        let row = Row::read(&mut text, 2).unwrap();
        assert!(text.is_empty());
        assert_eq!((row.difference(), row.control), (Some(2), Some([10, 11])));
        assert_eq!(row.searches[1].picoseconds, None);
        let mut written = Vec::new();
        row.write(&mut written);
        assert_eq!(written, LINE);
    }

    #[test]
    fn a_cut_or_garbled_row_is_refused() {
        for place in 0..LINE.len() {
            assert_eq!(Row::read(&mut &LINE[..place], 2), None);
            let mut garbled = LINE.to_vec();
            garbled[place] = b'x';
            assert_eq!(Row::read(&mut &garbled[..], 2), None);
        }
        assert_eq!(Row::read(&mut &LINE[..], 1), None);
    }
}
