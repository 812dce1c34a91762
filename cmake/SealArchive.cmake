# A script that turns Cargo's archive INPUT into OUTPUT, where only the C API is visible.
#
# Cargo's archive shows all of Rust's standard library and its copies of libm functions. Those clash
# with a second Rust archive, and can take the place of the host's own.

if(NOT "${INPUT}" IS_NEWER_THAN "${OUTPUT}")
  return()
endif()

function(run)
  execute_process(COMMAND ${ARGV} RESULT_VARIABLE failed)
  if(failed)
    message(FATAL_ERROR "This failed: ${ARGV}")
  endif()
endfunction()

file(READ "${HEADER}" header)
string(REGEX MATCHALL "opsq_[a-z0-9_]+\\(" functions "${header}")
string(REPLACE "(" "" functions "${functions}")

set(object "${OUTPUT}.o")
set(roots "")
if(APPLE_CC)
  foreach(function IN LISTS functions)
    list(APPEND roots -Wl,-u,_${function} -Wl,-exported_symbol,_${function})
  endforeach()
  # Apple's linker wants an architecture and a platform, which the compiler passes on.
  string(REPLACE "|" ";" compiler "${APPLE_CC}")
  run(${compiler} -r -nostdlib ${roots} "${INPUT}" -o "${object}")
else()
  foreach(function IN LISTS functions)
    list(APPEND roots -u ${function})
  endforeach()
  # Section groups must go, or the host's linker would merge them with another archive's.
  set(ungrouped "${OUTPUT}.ungrouped.a")
  run("${OBJCOPY}" --remove-section=.group --remove-section=.llvmbc --remove-section=.llvmcmd "${INPUT}" "${ungrouped}")
  # lld learns the processor only from an object outside an archive, so one member is named on its own.
  set(first "${OUTPUT}.first.o")
  execute_process(COMMAND "${AR}" t "${ungrouped}" OUTPUT_VARIABLE members)
  string(REGEX MATCH "[^\n]+" member "${members}")
  execute_process(COMMAND "${AR}" p "${ungrouped}" "${member}" OUTPUT_FILE "${first}")
  set(link "${LINKER}" -r ${roots} "${first}" "${ungrouped}" -o "${object}")
  # gold cannot drop unused sections from a partial link.
  execute_process(COMMAND ${link} --gc-sections RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    run(${link})
  endif()
  file(REMOVE "${first}" "${ungrouped}")
  # The discarded code's weak references are left behind as strong ones, unless they are stripped.
  run("${OBJCOPY}" --wildcard "--keep-global-symbol=opsq_*" --strip-unneeded "${object}")
endif()
file(REMOVE "${OUTPUT}")
run("${AR}" rcs "${OUTPUT}" "${object}")
file(REMOVE "${object}")
