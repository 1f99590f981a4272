pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
# The system's own Python comes first, because it sees the system's Selenium.
find_program(PYTHON python3 HINTS /usr/bin REQUIRED)

# Each folder must link, whole, with no more than the libraries that it is allowed.
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/empty.c "int main(void) { return 0; }\n")
foreach(folder IN LISTS folders)
  add_executable(link_${folder} ${CMAKE_CURRENT_BINARY_DIR}/empty.c)
  target_link_libraries(link_${folder} PRIVATE -Wl,--whole-archive ${folder} -Wl,--no-whole-archive)
endforeach()

add_executable(verify verify.c)
target_link_libraries(verify PRIVATE ${GLPK_LIBRARY} m)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(support STATIC ${support_sources})
target_link_libraries(support PUBLIC runtime PkgConfig::CMOCKA)

if(HIERPLAN_FUZZ)
  add_executable(fuzzer fuzzer.c)
  target_link_libraries(fuzzer PRIVATE support -fsanitize=fuzzer)
else()
  add_library(fuzzer OBJECT fuzzer.c) # so that it is compiled and linted all the same
endif()

set(environment HIERPLAN_BUILD=${PROJECT_BINARY_DIR} HIERPLAN_SANITIZE=${HIERPLAN_SANITIZE}
                ASAN_OPTIONS=malloc_context_size=3:quarantine_size_mb=16:exitcode=99
                UBSAN_OPTIONS=exitcode=99)
file(GLOB_RECURSE test_files CONFIGURE_DEPENDS unit/test_*.c system/test_*.py)
foreach(file IN LISTS test_files)
  get_filename_component(name ${file} NAME_WE)
  if(file MATCHES "\\.c$")
    add_executable(${name} ${file})
    target_link_libraries(${name} PRIVATE support)
    add_test(NAME ${name} COMMAND ${name})
  elseif(HIERPLAN_SANITIZE AND name MATCHES "^test_(package|page|tools|installed_library|python.*)$")
    continue() # these spend their time in other programs
  else()
    add_test(NAME ${name} COMMAND ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/system/run.py ${file})
  endif()
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600
                       WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
                       ENVIRONMENT "${environment}")
endforeach()
# The longest start first, so that no core idles at the end.
set_tests_properties(test_hard_firms test_random_firms test_corpus_methods PROPERTIES COST 1000)
target_link_options(test_recovery PRIVATE -Wl,--wrap=engine_solve,--wrap=check_reports
                    -Wl,--wrap=turn_begin,--wrap=proposer_solve,--wrap=problem_solve)
target_link_options(test_out_of_memory PRIVATE -Wl,--wrap=calloc)
# The examples are built here to be linted, and by test_installed_library as a user builds them.
foreach(example embed embed_mpi)
  add_executable(${example} ../examples/${example}.c)
  target_link_libraries(${example} PRIVATE shared)
endforeach()
# The longest go first.
set_tests_properties(test_corpus_methods test_corpus_inputs test_random_firms PROPERTIES COST 100)
