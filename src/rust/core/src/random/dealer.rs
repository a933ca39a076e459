//! Uniformly random arrangements of a few classes, without a shuffle.
//!
//! Every place draws a class from one random byte, with about the right odds. Random places whose class is too common
//! then change to one that is too rare, until the counts are exact. No step tells one place from another, so all
//! arrangements with those counts are equally likely, whatever the odds were; good odds only make it quick.

use super::{BATCH, Stream};
use crate::simd::{Aligned, Groups, vectorised};

/// With more classes, a shuffle is quicker than mending the counts.
const MOST_CLASSES: usize = 8;
const BYTES: usize = 4 * BATCH;

struct Class {
    label: u8,
    count: usize,
    /// Random bytes from this one up to the next class's give this class.
    first_byte: u8,
}

pub struct Dealer {
    /// From the rarest to the commonest.
    classes: Vec<Class>,
}

impl Dealer {
    /// None if there are no labels, or too many different ones.
    pub fn new(labels: &[u8]) -> Option<Self> {
        let mut counts = [0; 256];
        labels.iter().for_each(|&label| counts[label as usize] += 1);
        let all = (0..=u8::MAX).zip(counts).map(|(label, count)| Class { label, count, first_byte: 0 });
        let mut classes: Vec<Class> = all.filter(|class| class.count > 0).collect();
        classes.sort_by_key(|class| class.count);
        // Odds are rounded down, so that the surplus falls to the commonest class, whose places are the easiest to hit.
        for index in 1..classes.len() {
            let before = &classes[index - 1];
            classes[index].first_byte = before.first_byte + (256 * before.count as u64 / labels.len() as u64) as u8;
        }
        (1..=MOST_CLASSES).contains(&classes.len()).then_some(Dealer { classes })
    }

    /// Writes an arrangement of the labels to `dealt`.
    pub fn deal(&self, stream: &mut Stream, dealt: &mut [u8]) {
        let total: usize = self.classes.iter().map(|class| class.count).sum();
        assert!(total == dealt.len() && total <= i32::MAX as usize);
        let reaching = vectorised(
            #[inline(always)]
            || self.draw_roughly(stream, dealt),
        );
        let mut surplus = [0i32; 256];
        for (class, reaching) in self.classes.iter().zip(reaching.windows(2)) {
            surplus[class.label as usize] = (reaching[0] - reaching[1]) as i32 - class.count as i32;
        }
        for class in &self.classes {
            while surplus[class.label as usize] < 0 {
                let place = &mut dealt[stream.below(total as u32) as usize];
                if surplus[*place as usize] > 0 {
                    surplus[*place as usize] -= 1;
                    surplus[class.label as usize] += 1;
                    *place = class.label;
                }
            }
        }
    }

    /// Returns, for each class, how many places drew it or a later one.
    #[inline(always)]
    fn draw_roughly(&self, stream: &mut Stream, dealt: &mut [u8]) -> [usize; MOST_CLASSES + 1] {
        let mut reaching = [0; MOST_CLASSES + 1];
        reaching[0] = dealt.len();
        let Aligned(words) = &mut Aligned([0; BATCH]);
        let Aligned(bytes) = &mut Aligned([0u8; BYTES]);
        for dealt in dealt.chunks_mut(BYTES) {
            stream.fill_beside(words, |_| ());
            bytes.as_groups_mut().0.iter_mut().zip(&*words).for_each(|(bytes, word)| *bytes = word.to_le_bytes());
            dealt.fill(self.classes[0].label);
            for (&Class { label, first_byte, .. }, reaching) in self.classes.iter().zip(&mut reaching).skip(1) {
                let mut count = 0u16;
                for (place, &byte) in dealt.iter_mut().zip(&*bytes) {
                    let mask = u8::from(byte >= first_byte).wrapping_neg();
                    *place ^= (*place ^ label) & mask;
                    count += u16::from(mask & 1);
                }
                *reaching += usize::from(count);
            }
        }
        reaching
    }
}
