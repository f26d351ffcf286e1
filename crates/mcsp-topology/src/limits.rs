//! How much a file may hold. `docs/formats.md` states these figures.

/// The most bytes in one file, after decompression. Line numbers therefore fit 32 bits.
pub(crate) const BYTES: u64 = 2 << 30;
/// A file may always expand to this many bytes...
const EXPANDED_BYTES: u64 = 128 << 20;
/// ...and beyond them to this many times its size. Real networks stay below 100.
const EXPANSION: u64 = 200;
pub(crate) const NODES: u32 = 100_000_000;
/// The most nodes that a header may promise beyond those its links can reach.
pub(crate) const UNLISTED_NODES: u32 = 1_000_000;
pub(crate) const LINKS: u32 = 200_000_000;
pub(crate) const ATTRIBUTES: usize = 1000;
/// Links times attributes. Columns are dense, so a small file of rare attributes could be huge.
pub(crate) const VALUES: usize = 500_000_000;
/// The columns of a spreadsheet.
pub(crate) const COLUMNS: usize = 16_384;
pub(crate) const NESTING: usize = 100;

/// The most that a file of `size` bytes may grow to, by decompression or by repeating a default.
pub(crate) fn expanded(size: usize) -> u64 {
    (size as u64 * EXPANSION).clamp(EXPANDED_BYTES, BYTES)
}
