# The target resched_reference: the public headers as HTML pages, in reference/ of the build folder.
find_package(Doxygen QUIET)
if(NOT DOXYGEN_FOUND)
  message(STATUS "resched: the API reference cannot be built, since Doxygen was not found")
  return()
endif()

set(DOXYGEN_HTML_OUTPUT reference)
set(DOXYGEN_EXCLUDE_PATTERNS */include/resched/detail/* */include/resched/*/detail/*
                             */include/resched/io/*/*)
set(DOXYGEN_EXCLUDE_SYMBOLS detail resched::detail)
set(DOXYGEN_EXTRACT_ALL YES)
set(DOXYGEN_HAVE_DOT NO)
set(DOXYGEN_JAVADOC_AUTOBRIEF YES)
set(DOXYGEN_QUIET YES)
set(DOXYGEN_SHOW_INCLUDE_FILES NO)
set(DOXYGEN_SORT_MEMBER_DOCS NO)
set(DOXYGEN_STRIP_FROM_INC_PATH ${PROJECT_SOURCE_DIR}/include)
set(DOXYGEN_STRIP_FROM_PATH ${PROJECT_SOURCE_DIR}/include)
set(DOXYGEN_VERBATIM_HEADERS NO)
set(DOXYGEN_WARN_AS_ERROR FAIL_ON_WARNINGS)
set(DOXYGEN_INPUT_FILTER "sed -f '${PROJECT_SOURCE_DIR}/cmake/file_comment.sed'")

# The other folders hold nothing but `detail`.
file(GLOB public_headers ${PROJECT_SOURCE_DIR}/include/resched/*.hpp)
set(public_folders flow_time io lp makespan model preemptive)
list(TRANSFORM public_folders PREPEND ${PROJECT_SOURCE_DIR}/include/resched/)
doxygen_add_docs(resched_reference ${public_headers} ${public_folders}
                 ${PROJECT_SOURCE_DIR}/cmake/reference.dox)
