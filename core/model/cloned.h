#pragma once

// SLAMSCOPE_CLONED compiles a function twice: for any x86-64, and for processors with AVX2 and
// popcount. The loader picks one, which is too early for the sanitizers' run-time.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) && \
    !defined(__SANITIZE_ADDRESS__)
#define SLAMSCOPE_CLONED [[gnu::target_clones("arch=x86-64-v3", "default")]]
#else
#define SLAMSCOPE_CLONED
#endif
