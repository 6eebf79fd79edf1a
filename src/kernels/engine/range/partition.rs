//! The type [`Partition`], which divides the digits of a block into classes.

/// Classes of digits. The smallest digit of a class is its *leader*.
#[derive(Debug, Default)]
pub struct Partition {
    /// The leader of each class.
    pub leaders: Vec<u32>,
    /// The number of digits in each class.
    pub sizes: Vec<u32>,
    /// The index of the class of each digit.
    pub class_of: Vec<u32>,
}

impl Partition {
    /// Puts two digits in the same class if they have equal keys. `keys` has the key of each digit.
    pub fn by_key(keys: &[impl Ord]) -> Self {
        let mut digits = (0..keys.len() as u32).collect::<Vec<_>>();
        digits.sort_by_key(|&digit| &keys[digit as usize]);
        let classes = digits.chunk_by(|&a, &b| keys[a as usize] == keys[b as usize]);
        Self::new(keys.len(), classes.map(|members| members.iter().copied()))
    }

    /// Makes a partition from the members of each class, which must be in increasing order.
    /// [`class_of`](Self::class_of) covers only the digits below `indexed`.
    pub fn new(indexed: usize, classes: impl Iterator<Item = impl Iterator<Item = u32>>) -> Self {
        let mut partition = Self { class_of: vec![0; indexed], ..Self::default() };
        for (class, members) in (0..).zip(classes) {
            let mut size = 0;
            for digit in members {
                if size == 0 {
                    partition.leaders.push(digit);
                }
                if let Some(entry) = partition.class_of.get_mut(digit as usize) {
                    *entry = class;
                }
                size += 1;
            }
            partition.sizes.push(size);
        }
        partition
    }
}
