//! Linux's limits on this process, read without allocating.

use super::threads::uncancelled;
use std::io::Write;

pub fn processors() -> Option<usize> {
    let mut mask = [0u64; 128];
    // SAFETY: the mask has the size that is passed, and a `cpu_set_t` is an array of words.
    let status =
        unsafe { libc::sched_getaffinity(0, size_of_val(&mask), mask.as_mut_ptr().cast()) };
    let affinity = (status == 0).then(|| mask.iter().map(|word| word.count_ones() as usize).sum());
    affinity.into_iter().chain(least_in_groups("cpu", unified_quota, legacy_quota)).min()
}

pub fn memory() -> Option<usize> {
    let free = || {
        let info = |name| field(&["/proc/meminfo"], name);
        Some(info("MemAvailable:")?.saturating_add(info("SwapFree:")?).saturating_mul(1024))
    };
    let under_limits =
        [(libc::RLIMIT_AS, "VmSize:"), (libc::RLIMIT_DATA, "VmData:")].map(|(resource, usage)| {
            let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
            // SAFETY: `limit` is writable.
            unsafe { libc::getrlimit(resource, &mut limit) };
            let used = field(&["/proc/self/status"], usage)?.saturating_mul(1024);
            Some(usize::try_from(limit.rlim_cur).ok()?.saturating_sub(used))
        });
    let in_groups = least_in_groups("memory", unified_memory, legacy_memory);
    [free(), in_groups].into_iter().chain(under_limits).flatten().min()
}

type Limit = fn(&str) -> Option<usize>;

/// The least limit of this process's control groups and those above them.
fn least_in_groups(controller: &str, unified: Limit, legacy: Limit) -> Option<usize> {
    let mut buffer = [0; 4096];
    let limits = read(&["/proc/self/cgroup"], &mut buffer)?.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let limit_of = match controllers {
            "" => unified,
            _ if controllers.split(',').any(|name| name == controller) => legacy,
            _ => return None,
        };
        // A container may see its own group as the root, whatever its path.
        let lineage = std::iter::successors(Some(group), |group| Some(group.rsplit_once('/')?.0));
        lineage.filter_map(limit_of).min()
    });
    limits.min()
}

fn unified_quota(group: &str) -> Option<usize> {
    let mut buffer = [0; 64];
    let (time, period) =
        read(&["/sys/fs/cgroup", group, "/cpu.max"], &mut buffer)?.split_once(' ')?;
    whole_processors(time.parse().ok()?, period.trim().parse().ok()?)
}

fn legacy_quota(group: &str) -> Option<usize> {
    let number = |file| field(&["/sys/fs/cgroup/cpu", group, file], "");
    whole_processors(number("/cpu.cfs_quota_us")?, number("/cpu.cfs_period_us")?)
}

fn whole_processors(time: usize, period: usize) -> Option<usize> {
    Some(time.checked_div(period)?.max(1))
}

/// Cached files give way to new memory, so only anonymous memory counts as used.
fn unified_memory(group: &str) -> Option<usize> {
    let number = |file, name| field(&["/sys/fs/cgroup", group, file], name);
    Some(number("/memory.max", "")?.saturating_sub(number("/memory.stat", "anon ").unwrap_or(0)))
}

fn legacy_memory(group: &str) -> Option<usize> {
    let number = |file, name| field(&["/sys/fs/cgroup/memory", group, file], name);
    let used = number("/memory.stat", "total_rss ").unwrap_or(0);
    Some(number("/memory.limit_in_bytes", "")?.saturating_sub(used))
}

/// The number after `name` at the start of a line. No limit is written as `max` or `-1`, neither of
/// which parses.
fn field(path: &[&str], name: &str) -> Option<usize> {
    let mut buffer = [0; 4096];
    let line = read(path, &mut buffer)?.lines().find_map(|line| line.strip_prefix(name))?;
    line.split_whitespace().next()?.parse().ok()
}

/// The start of the file whose path is `parts` joined.
fn read<'a>(parts: &[&str], buffer: &'a mut [u8]) -> Option<&'a str> {
    let mut path = [0; 1024];
    let mut room = &mut path[..1023];
    parts.iter().try_for_each(|part| room.write_all(part.as_bytes())).ok()?;
    // SAFETY: the path ends in a zero, the buffer has the size that is passed, and the file is
    // closed once. Each call is a cancellation point.
    let len = uncancelled(|| unsafe {
        let file = libc::open(path.as_ptr().cast(), libc::O_RDONLY | libc::O_CLOEXEC);
        if file < 0 {
            return -1;
        }
        let len = libc::read(file, buffer.as_mut_ptr().cast(), buffer.len());
        libc::close(file);
        len
    });
    Some(buffer[..usize::try_from(len).ok()?].utf8_chunks().next()?.valid())
}
