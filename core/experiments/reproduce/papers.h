#pragma once

#include "core/experiments/reproduce/study.h"

namespace slamscope {

Findings reproduce_kobzili(const StudyOptions& options);
Findings reproduce_nemra(const StudyOptions& options);
Findings reproduce_munguia(const StudyOptions& options);
Findings reproduce_slowak(const StudyOptions& options);
Findings reproduce_raoui(const StudyOptions& options);

struct Paper {
  std::string_view name;
  std::string_view citation;
  Findings (*reproduce)(const StudyOptions&);
};

inline constexpr std::array<Paper, 5> kPapers{
    {{"kobzili", "Kobzili, Allam and Larbes (2023)", reproduce_kobzili},
     {"nemra", "Nemra and others (2016)", reproduce_nemra},
     {"munguia", "Munguía, Trujillo, Guerra and Grau (2022)", reproduce_munguia},
     {"slowak", "Słowak and Kaniewski (2023)", reproduce_slowak},
     {"raoui", "Raoui and Amraoui (2024)", reproduce_raoui}}};

}  // namespace slamscope
