# libhierplan, shared and static, with its header, its pkg-config file and its CMake package.
include(CMakePackageConfigHelpers)

# All folders become one object in which only the public names stay global, so that not even the
# static library can clash with a caller's names. That takes GNU ld: beside clang, CMake would choose
# lld, which cannot dissolve section groups.
find_program(GNU_LD NAMES ld.bfd ld REQUIRED)
list(TRANSFORM folders REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE archives)
add_custom_command(OUTPUT whole.o
                   COMMAND ${GNU_LD} -r --force-group-allocation --wrap=free
                           --whole-archive ${archives} -o whole.o
                   COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=hierplan_* whole.o
                   DEPENDS ${folders} VERBATIM)
add_custom_target(whole DEPENDS whole.o)

set(needs ${GLPK_LIBRARY} ${METIS_LIBRARY} ${OPENBLAS_LIBRARY} ${CHOLMOD_LIBRARY}
          ${MSGPACK_LIBRARY} ${JANSSON_LINK_LIBRARIES}
          ${SODIUM_LINK_LIBRARIES} ${UTF8PROC_LINK_LIBRARIES} ${ARCHIVE_LINK_LIBRARIES} ${ZLIB_LIBRARIES}
          ${ZMQ_LINK_LIBRARIES} ${MPI_LINK_LIBRARIES} pthread m)
foreach(kind shared static)
  string(TOUPPER ${kind} type)
  add_library(${kind} ${type} ${PROJECT_BINARY_DIR}/whole.o)
  add_dependencies(${kind} whole)
  set_target_properties(${kind} PROPERTIES OUTPUT_NAME hierplan LINKER_LANGUAGE C)
  target_link_libraries(${kind} PRIVATE ${needs} INTERFACE ${MPI_LINK_LIBRARIES})
  target_include_directories(${kind} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/runtime>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_include_directories(${kind} SYSTEM INTERFACE ${MPI_INCLUDE_DIRS})
endforeach()
set_target_properties(shared PROPERTIES EXPORT_NAME hierplan VERSION ${PROJECT_VERSION}
                                        SOVERSION ${PROJECT_VERSION_MAJOR})

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/hierplan)
install(TARGETS shared static EXPORT hierplan)
install(FILES runtime/hierplan.h TYPE INCLUDE)
install(EXPORT hierplan FILE hierplan-config.cmake NAMESPACE hierplan:: DESTINATION ${package})
write_basic_package_version_file(hierplan-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/hierplan-config-version.cmake DESTINATION ${package})

# Its paths are relative to itself, so it holds for any prefix.
file(RELATIVE_PATH to_headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(TRANSFORM needs REPLACE "^(.*/lib)?([^/.]+)(\\.so)?$" "-l\\2" OUTPUT_VARIABLE private)
list(JOIN private " " private)
configure_file(runtime/library/hierplan.pc.in hierplan.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/hierplan.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
