cmake_minimum_required(VERSION 3.18)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS runtime/hierplan.h)
file(STRINGS runtime/hierplan.h version REGEX "define HIERPLAN_VERSION")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(hierplan VERSION ${version} LANGUAGES C
        DESCRIPTION "Decentralised planning by hierarchical decomposition, on MPI")

option(HIERPLAN_TESTS "Build the tests" OFF)
option(HIERPLAN_STRICT "Treat warnings as errors" OFF)
option(HIERPLAN_SANITIZE "Build with ASan and UBSan" OFF)
option(HIERPLAN_FUZZ "Build the fuzzers (needs clang)" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE -O2)
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
include(GNUInstallDirs)

include_directories(${PROJECT_SOURCE_DIR})
add_compile_definitions(_GNU_SOURCE)
# Fused multiply-add would make results differ between machines.
add_compile_options(-ffp-contract=off "-ffile-prefix-map=${PROJECT_SOURCE_DIR}/="
                    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes
                    -Wmissing-prototypes -Wvla -Wno-missing-field-initializers)
if(HIERPLAN_STRICT)
  add_compile_options(-Werror)
endif()
if(HIERPLAN_SANITIZE OR HIERPLAN_FUZZ)
  # Reports need only the line numbers. With -g or -O2, the build takes far longer.
  set(CMAKE_C_FLAGS_RELEASE -O1)
  add_compile_options(-g1 -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()
if(HIERPLAN_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(SODIUM REQUIRED IMPORTED_TARGET libsodium)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)
pkg_check_modules(ARCHIVE REQUIRED IMPORTED_TARGET libarchive)
pkg_check_modules(EXPAT REQUIRED IMPORTED_TARGET expat)
pkg_check_modules(ZMQ REQUIRED IMPORTED_TARGET libzmq)
pkg_check_modules(MPI REQUIRED IMPORTED_TARGET ompi-c)
find_library(GLPK_LIBRARY glpk REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_library(OPENBLAS_LIBRARY openblas REQUIRED) # which holds LAPACK too
find_library(METIS_LIBRARY metis REQUIRED)
# Its pkg-config file has changed its name, and on Debian 13 gives a relative path.
find_library(MSGPACK_LIBRARY NAMES msgpack-c msgpackc REQUIRED)

# One library a folder, which may use only the libraries that are named for it.
function(hierplan_folder path)
  get_filename_component(folder ${path} NAME)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${path}/*.c)
  add_library(${folder} STATIC ${sources})
  target_link_libraries(${folder} PUBLIC ${ARGN})
  set(folders ${folder} ${folders} PARENT_SCOPE)
endfunction()

hierplan_folder(common/base ${OPENBLAS_LIBRARY} Threads::Threads m)
target_link_options(base INTERFACE -Wl,--wrap=free) # for common/base/inventory.h
hierplan_folder(common/model base PkgConfig::SODIUM PkgConfig::UTF8PROC)
hierplan_folder(common/simplex model ${GLPK_LIBRARY})
hierplan_folder(common/newton model ${CHOLMOD_LIBRARY})
hierplan_folder(common/admm newton)
hierplan_folder(common/input simplex admm ${METIS_LIBRARY} PkgConfig::JANSSON
                PkgConfig::ARCHIVE ZLIB::ZLIB)
add_library(common INTERFACE)
target_link_libraries(common INTERFACE input)
hierplan_folder(proto common ${MSGPACK_LIBRARY} PkgConfig::MPI PkgConfig::ZMQ)
hierplan_folder(division common proto)
hierplan_folder(central common proto)
hierplan_folder(report common proto)
hierplan_folder(runtime central division report)

# The page's source files become one array of bytes in the program.
file(GLOB page_files CONFIGURE_DEPENDS report/page/web/*)
add_custom_command(OUTPUT page_template.c
                   COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}/report/page/web
                           -DOUTPUT=page_template.c -P ${PROJECT_SOURCE_DIR}/scripts/embed.cmake
                   DEPENDS ${page_files} scripts/embed.cmake VERBATIM)
target_sources(report PRIVATE page_template.c)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(hierplan ${cli_sources})
target_link_libraries(hierplan PRIVATE runtime PkgConfig::EXPAT)
include(runtime/library/library.cmake)
# CMake would pad the build tree's search path with empty entries, which mean the current folder.
set_target_properties(hierplan shared PROPERTIES BUILD_WITH_INSTALL_RPATH ON
                                                 INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS hierplan)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/hierplan)
install(FILES docs/hierplan.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN *.1 EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The hierplan developers")
set(CPACK_PACKAGE_DESCRIPTION "Solves a block-structured linear program with a rank for each division,
compares the communication with Dantzig-Wolfe's, and audits who learned what.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, libopenmpi-dev") # hierplan.pc requires the second
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)

if(HIERPLAN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
