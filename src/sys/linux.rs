//! Linux's limits on this process, read without allocating.

use super::caller::uncancelled;
use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::os::fd::FromRawFd;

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
        let info = |name| field(&[b"/proc/meminfo"], name);
        Some(info("MemAvailable:")?.saturating_add(info("SwapFree:")?).saturating_mul(1024))
    };
    let under_limits =
        [(libc::RLIMIT_AS, "VmSize:"), (libc::RLIMIT_DATA, "VmData:")].map(|(resource, usage)| {
            let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
            // SAFETY: `limit` is writable.
            unsafe { libc::getrlimit(resource, &mut limit) };
            let used = field(&[b"/proc/self/status"], usage)?.saturating_mul(1024);
            Some(usize::try_from(limit.rlim_cur).ok()?.saturating_sub(used))
        });
    let in_groups = least_in_groups("memory", unified_memory, legacy_memory);
    [free(), in_groups].into_iter().chain(under_limits).flatten().min()
}

type Limit = fn(&[u8]) -> Option<usize>;

/// The least limit of this process's control groups and those above them.
fn least_in_groups(controller: &str, unified: Limit, legacy: Limit) -> Option<usize> {
    let limit_in = |line: &[u8]| {
        let mut parts = line.splitn(3, |&byte| byte == b':').skip(1);
        let (controllers, group) = (parts.next()?, parts.next()?);
        let limit_of = match controllers {
            b"" => unified,
            _ if controllers
                .split(|&byte| byte == b',')
                .any(|name| name == controller.as_bytes()) =>
            {
                legacy
            }
            _ => return None,
        };
        // A container may see its own group as the root, whatever its path.
        let ends = (0..=group.len()).filter(|&end| group.get(end).is_none_or(|&byte| byte == b'/'));
        ends.filter_map(|end| limit_of(&group[..end])).min()
    };
    let mut least = None;
    find_in_lines(&[b"/proc/self/cgroup"], |line| {
        least = least.into_iter().chain(limit_in(line)).min();
        None::<()>
    });
    least
}

fn unified_quota(group: &[u8]) -> Option<usize> {
    find_in_lines(&[b"/sys/fs/cgroup", group, b"/cpu.max"], |line| {
        let (time, period) = str::from_utf8(line).ok()?.split_once(' ')?;
        whole_processors(time.parse().ok()?, period.parse().ok()?)
    })
}

fn legacy_quota(group: &[u8]) -> Option<usize> {
    let number = |file: &str| field(&[b"/sys/fs/cgroup/cpu", group, file.as_bytes()], "");
    whole_processors(number("/cpu.cfs_quota_us")?, number("/cpu.cfs_period_us")?)
}

fn whole_processors(time: usize, period: usize) -> Option<usize> {
    Some(time.checked_div(period)?.max(1))
}

fn unified_memory(group: &[u8]) -> Option<usize> {
    room_in_group([b"/sys/fs/cgroup", group], "/memory.max", ["anon ", "shmem "])
}

fn legacy_memory(group: &[u8]) -> Option<usize> {
    room_in_group(
        [b"/sys/fs/cgroup/memory", group],
        "/memory.limit_in_bytes",
        ["total_rss ", "total_shmem "],
    )
}

/// Cached files give way to new memory, so only anonymous and shared memory count as `used`.
fn room_in_group([root, group]: [&[u8]; 2], limit: &str, used: [&str; 2]) -> Option<usize> {
    let number = |file: &str, name| field(&[root, group, file.as_bytes()], name);
    let limit = number(limit, "")?;
    Some(
        used.into_iter()
            .filter_map(|name| number("/memory.stat", name))
            .fold(limit, usize::saturating_sub),
    )
}

/// The number after `name` at the start of a line. No limit is written as `max` or `-1`, neither of
/// which parses.
fn field(path: &[&[u8]], name: &str) -> Option<usize> {
    find_in_lines(path, |line| {
        str::from_utf8(line.strip_prefix(name.as_bytes())?)
            .ok()?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    })
}

/// The first result of `find` among the lines of the file whose path is `parts` joined. Lines may
/// hold any bytes, and those that are longer than a path can be are passed over.
fn find_in_lines<T>(parts: &[&[u8]], mut find: impl FnMut(&[u8]) -> Option<T>) -> Option<T> {
    const PATH_MAX: usize = libc::PATH_MAX as usize;
    let (mut buffer, mut line, mut len) = ([0; 1024], [0; PATH_MAX], 0);
    let mut room = &mut line[..PATH_MAX - 1];
    parts.iter().try_for_each(|part| room.write_all(part)).ok()?;
    // Opening, reading and closing are cancellation points.
    uncancelled(|| {
        // SAFETY: the path ends in a zero.
        let file = unsafe { libc::open(line.as_ptr().cast(), libc::O_RDONLY | libc::O_CLOEXEC) };
        // SAFETY: the descriptor is open, and nothing else owns it.
        let mut file = (file >= 0).then(|| unsafe { File::from_raw_fd(file) })?;
        loop {
            let read = match file.read(&mut buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Ok(0) => return line.get(..len).and_then(find),
                read => read.ok()?,
            };
            for &byte in &buffer[..read] {
                if byte != b'\n' {
                    line[len.min(PATH_MAX - 1)] = byte;
                    len += 1;
                } else if let found @ Some(_) =
                    line.get(..std::mem::take(&mut len)).and_then(&mut find)
                {
                    return found;
                }
            }
        }
    })
}
