cmake_minimum_required(VERSION 3.15)
project(addon C CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(BUILD_SHARED_LIBS OFF CACHE BOOL "")
# OpenMP is a library that a user's machine may lack.
set(GGML_OPENMP OFF CACHE BOOL "")
add_subdirectory(${WHISPER_SOURCE}/ggml ggml)

add_library(addon SHARED addon.cc ${CMAKE_JS_SRC})
set_target_properties(addon PROPERTIES PREFIX "" SUFFIX ".node")
target_include_directories(addon PRIVATE ${CMAKE_JS_INC} ${NODE_ADDON_API} ${WHISPER_SOURCE}/include ${WHISPER_SOURCE}/src)
target_compile_definitions(addon PRIVATE NAPI_VERSION=8 NAPI_DISABLE_CPP_EXCEPTIONS WHISPER_VERSION="")
target_link_libraries(addon PRIVATE ggml ${CMAKE_JS_LIB})

if(MSVC)
  execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET} ${CMAKE_STATIC_LINKER_FLAGS})
endif()
