#pragma once

// These compile a function twice: for any x86-64, and for processors with a feature. The loader
// picks one, which is too early for the sanitizers' run-time. "avx2" alone brings no fused
// multiply-add, so both versions of such a function round alike.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) && \
    !defined(__SANITIZE_ADDRESS__)
#define SLAMSCOPE_CLONED_FOR(feature) [[gnu::target_clones(feature, "default")]]
#else
#define SLAMSCOPE_CLONED_FOR(feature)
#endif

// For AVX2, fused multiply-add and popcount together.
#define SLAMSCOPE_CLONED SLAMSCOPE_CLONED_FOR("arch=x86-64-v3")
