//! How much memory this process may use.

use std::fs;
use std::hint::black_box;
use std::path::Path;
use std::sync::LazyLock;

use super::FamilyError;

/// Read once, so that a request is not judged by what the run itself has allocated since.
static AVAILABLE: LazyLock<Option<u64>> = LazyLock::new(|| available(Path::new("/")));

/// Refuses `needed` bytes if they cannot be had.
pub(super) fn check(needed: u64) -> Result<(), FamilyError> {
    let available = AVAILABLE.filter(|&available| available < needed);
    if available.is_some() || !can_reserve(needed) {
        return Err(FamilyError::TooLarge { needed, available });
    }
    Ok(())
}

/// Asks the allocator without touching a page. This sees `ulimit -v`, and is the only test on
/// systems other than Linux.
fn can_reserve(bytes: u64) -> bool {
    let mut probe = Vec::<u8>::new();
    let granted = usize::try_from(bytes).is_ok_and(|bytes| probe.try_reserve_exact(bytes).is_ok());
    black_box(&probe);
    granted
}

/// The least of free memory and the control groups' limits, from the Linux files under `root`.
fn available(root: &Path) -> Option<u64> {
    let groups = fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    let limits = groups.lines().filter_map(|line| group_limit(root, line));
    limits.chain(free_memory(root)).min()
}

fn free_memory(root: &Path) -> Option<u64> {
    let info = fs::read_to_string(root.join("proc/meminfo")).ok()?;
    let line = info
        .lines()
        .find_map(|line| line.strip_prefix("MemAvailable:"))?;
    let kibibytes: u64 = line.split_whitespace().next()?.parse().ok()?;
    kibibytes.checked_mul(1024)
}

/// The limit for one `id:controllers:path` line. Schedulers set it on an ancestor of the
/// process's own group, and containers show only the tail of the path, so every level counts.
fn group_limit(root: &Path, line: &str) -> Option<u64> {
    let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
    let (mount, file) = if controllers.is_empty() {
        ("sys/fs/cgroup", "memory.max")
    } else if controllers.split(',').any(|name| name == "memory") {
        ("sys/fs/cgroup/memory", "memory.limit_in_bytes")
    } else {
        return None;
    };
    Path::new(group.trim_start_matches('/'))
        .ancestors()
        .filter_map(|level| fs::read_to_string(root.join(mount).join(level).join(file)).ok())
        .filter_map(|limit| limit.trim().parse().ok())
        .min()
}

#[cfg(test)]
mod tests {
    use super::*;

    const MEMINFO: (&str, &str) = ("proc/meminfo", "MemTotal: 90 kB\nMemAvailable:   50 kB\n");

    fn available_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        available(root.path())
    }

    #[test]
    fn reads_free_memory_where_there_is_a_file_for_it() {
        assert_eq!(available_with(&[MEMINFO]), Some(50 * 1024));
        assert_eq!(available_with(&[]), None);
    }

    #[test]
    fn a_limit_on_an_ancestor_group_counts() {
        let files = [
            MEMINFO,
            ("proc/self/cgroup", "0::/job/step\n"),
            ("sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/job/memory.max", "4096\n"),
        ];
        assert_eq!(available_with(&files), Some(4096));
    }

    #[test]
    fn a_container_under_the_first_version_of_control_groups_counts() {
        let files = [
            MEMINFO,
            ("proc/self/cgroup", "5:cpu:/other\n4:memory:/docker/abc\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "8192\n"),
            ("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1\n"),
        ];
        assert_eq!(available_with(&files), Some(8192));
    }

    #[test]
    fn the_allocator_has_the_last_word() {
        assert!(can_reserve(1 << 20));
        assert!(!can_reserve(1 << 62));
    }
}
