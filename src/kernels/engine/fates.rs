//! What becomes of small terms, so that a walk that gets down to one need go no further.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::approach::Approach;
use super::words::{Word, WordStretch};
use super::{Map, Stepper};

/// Magnitudes below this are small. Their table fills 128 KiB. Measured: with a larger one, misses
/// in the cache cost more than the jumps that it saves.
const SMALL: i64 = 1 << 13;

/// A small term whose walk is longer than this stays unknown.
const MAX_STEPS: usize = 1 << 17;

/// Building stops after this many steps in all, which take about 30 ms.
const MAX_WORK: usize = 1 << 22;

/// The terms of cycles that are remembered, which fill about 5 MiB.
const MAX_MEMBERS: usize = 1 << 18;

/// A walk asks whether it is on a known cycle after each so many steps, and gives up after so many
/// times. Under 3n+1 a start of 128 bits needs half of that.
const STEPS_BETWEEN_LOOKS: u64 = 256;
const MAX_LOOKS: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    One,
    Zero,
    Halt,
    /// `least` is the term nearest zero; the positive one, if there are two.
    Cycle {
        length: u32,
        least: i64,
        greatest_magnitude: u64,
    },
}

/// The steps to a trajectory's last term, and why that is the last.
#[derive(Clone, Copy, Debug)]
pub struct Fate {
    pub steps: u64,
    pub ending: Ending,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Entry {
    /// The steps to the ending, or to the first term on its cycle.
    steps: u32,
    /// An index into the endings, or one of the two marks below.
    ending: u16,
    /// No magnitude from here to the last term has more bits.
    peak_bits: u8,
}

const UNSEEN: Entry = Entry { steps: 0, ending: u16::MAX, peak_bits: 0 };
const UNKNOWN: Entry = Entry { steps: 0, ending: u16::MAX - 1, peak_bits: 0 };

pub struct Fates {
    stops_at_one: bool,
    approach: Option<Approach>,
    small: Vec<Entry>,
    /// Every term of every cycle among the endings.
    members: BTreeMap<i64, Entry>,
    endings: Vec<Ending>,
}

fn bits(term: i64) -> u8 {
    (u64::BITS - term.unsigned_abs().leading_zeros()) as u8
}

#[inline]
fn index(term: i64) -> Option<usize> {
    (term.unsigned_abs() < SMALL as u64).then(|| (term + SMALL) as usize)
}

impl Fates {
    /// About the steps that building takes for a rule that converges.
    pub const PRICE: usize = 1 << 17;

    /// The steps that the table would have saved a walk, given what setting out costs.
    pub fn worth(steps: u64) -> u64 {
        steps.min(1 << 12) + 64
    }

    pub fn new(map: &Map, stops_at_one: bool) -> Self {
        let (small, members) = (vec![UNSEEN; 2 * SMALL as usize], BTreeMap::new());
        let endings: Vec<Ending> = vec![Ending::One, Ending::Zero, Ending::Halt];
        let approach: Option<Approach> = Approach::new(map, SMALL, stops_at_one);
        let mut fates = Self { stops_at_one, approach, small, members, endings };
        let (mut path, mut work): (Vec<i64>, usize) = (Vec::new(), 0);
        for start in (0..SMALL).flat_map(|magnitude| [magnitude, -magnitude]) {
            let last: Option<Entry> = fates.follow(map, start, &mut path);
            work += path.len();
            fates.record(&mut path, last.unwrap_or(UNKNOWN));
            if work > MAX_WORK {
                break;
            }
        }
        fates
    }

    /// Fills `path` with the terms from `term` that come before one whose entry is known, and
    /// returns that entry.
    fn follow(&mut self, map: &Map, mut term: i64, path: &mut Vec<i64>) -> Option<Entry> {
        // Brent's method: the mark moves to each power of two.
        let mut mark: usize = 0;
        while path.len() < MAX_STEPS {
            let ending: Option<u16> = match term {
                0 | 1 if self.stops_at_one => Some(1 - term as u16),
                _ => map.is_halting(&term).then_some(2),
            };
            if let Some(ending) = ending {
                let entry = Entry { steps: 0, ending, peak_bits: bits(term) };
                index(term).into_iter().for_each(|at| self.small[at] = entry);
                return Some(entry);
            }
            if let Some(entry) = index(term).map(|at| self.small[at]).filter(|&it| it != UNSEEN) {
                return Some(entry);
            }
            if path.get(mark) == Some(&term) {
                return self.add_cycle(&path[mark..]);
            }
            if path.len().is_power_of_two() {
                if let Some(&entry) = self.members.get(&term) {
                    return Some(entry);
                }
                mark = path.len();
            }
            path.push(term);
            term = map.step(&term).ok()?;
        }
        None
    }

    fn add_cycle(&mut self, lap: &[i64]) -> Option<Entry> {
        if let Some(&known) = self.members.get(&lap[0]) {
            return Some(known);
        }
        let ending: u16 = self.endings.len() as u16;
        if ending == UNKNOWN.ending || self.members.len() + lap.len() > MAX_MEMBERS {
            return None;
        }
        let least: i64 =
            *lap.iter().min_by_key(|term| (term.unsigned_abs(), term.is_negative()))?;
        let greatest: i64 = *lap.iter().max_by_key(|term| term.unsigned_abs())?;
        let (length, greatest_magnitude) = (lap.len() as u32, greatest.unsigned_abs());
        self.endings.push(Ending::Cycle { length, least, greatest_magnitude });
        let entry = Entry { steps: 0, ending, peak_bits: bits(greatest) };
        for &term in lap {
            self.members.insert(term, entry);
            index(term).into_iter().for_each(|at| self.small[at] = entry);
        }
        Some(entry)
    }

    /// Empties `path`, whose last term steps to one with `entry`, into the table.
    fn record(&mut self, path: &mut Vec<i64>, mut entry: Entry) {
        if entry.steps == 0 {
            while path.pop_if(|term| self.members.contains_key(term)).is_some() {}
        }
        for term in path.drain(..).rev() {
            entry.steps += 1;
            entry.peak_bits = entry.peak_bits.max(bits(term));
            index(term).into_iter().for_each(|at| self.small[at] = entry);
        }
    }

    /// See [`Map::fate`].
    #[inline]
    pub fn of(&self, map: &Map, start: i128, ceiling: i128) -> Option<Fate> {
        let (Ok(word), Some(approach)) = (start.try_into(), &self.approach) else {
            return self.after(map, start, (start, 0), ceiling);
        };
        let (term, steps) = approach.run(word, ceiling, STEPS_BETWEEN_LOOKS * 2);
        match index(term) {
            Some(at) => self.conclude(map, start, (self.small[at], steps), ceiling),
            None => self.after(map, start, (term.into(), steps), ceiling),
        }
    }

    /// The same for a start that has become `term`, by jumps that check their bounds.
    #[inline(never)]
    fn after(
        &self,
        map: &Map,
        start: i128,
        (mut term, mut steps): (i128, u64),
        ceiling: i128,
    ) -> Option<Fate> {
        for _ in 0..MAX_LOOKS {
            let word: Option<i64> = i64::try_from(term).ok();
            let known: Option<Entry> = match word.and_then(index) {
                Some(at) => Some(self.small[at]),
                None if steps == 0 => None,
                None => word.and_then(|word| self.members.get(&word).copied()),
            };
            if let Some(entry) = known {
                return self.conclude(map, start, (entry, steps), ceiling);
            }
            if term.saturating_abs() >= ceiling || map.is_halting(&term) {
                return None;
            }
            let taken: u64;
            (term, taken) = match word.filter(|word| word.unsigned_abs() >> 56 == 0) {
                Some(word) => self.run(map, word, ceiling, SMALL),
                None => self.run(map, term, ceiling, 1 << 52),
            };
            steps += taken;
        }
        None
    }

    /// Moves towards a magnitude below `near`, past no 0 or 1.
    #[inline(always)]
    fn run<W: Word>(&self, map: &Map, term: W, ceiling: i128, near: W) -> (i128, u64) {
        let mut stretch = WordStretch::new(term, 1, ceiling as u128);
        let pauses = |steps: u64, magnitude: W| magnitude < near || steps > STEPS_BETWEEN_LOOKS;
        stretch.run(map, map.jumps(), u64::MAX, pauses);
        (stretch.term.into(), stretch.steps)
    }

    /// The fate of `start`, whose term after `steps` has `entry`.
    #[inline(always)]
    fn conclude(
        &self,
        map: &Map,
        start: i128,
        (entry, steps): (Entry, u64),
        ceiling: i128,
    ) -> Option<Fate> {
        let ending: Ending = *self
            .endings
            .get(usize::from(entry.ending))
            .filter(|_| ceiling >> entry.peak_bits > 0)?;
        let mut steps: u64 = steps + u64::from(entry.steps);
        if let Ending::Cycle { length, greatest_magnitude, .. } = ending {
            if entry.steps == 0 {
                steps = self.steps_to_cycle(map, start, greatest_magnitude)?;
            }
            steps += u64::from(length);
        }
        Some(Fate { steps, ending })
    }

    /// A jump that lands on a cycle may have entered it earlier, so the walk is done again.
    #[inline(never)]
    fn steps_to_cycle(&self, map: &Map, mut term: i128, greatest_magnitude: u64) -> Option<u64> {
        let mut steps: u64 = 0;
        loop {
            if term.unsigned_abs() > greatest_magnitude.into() {
                let mut above = WordStretch::new(term, greatest_magnitude.into(), u128::MAX);
                above.run(map, map.jumps(), u64::MAX, |_, _| false);
                (term, steps) = (above.term, steps + (above.steps > 0).then_some(above.steps)?);
            } else if self.members.contains_key(&term.try_into().ok()?) {
                return Some(steps);
            } else {
                (term, steps) = (map.step(&term).ok()?, steps + 1);
            }
        }
    }
}
