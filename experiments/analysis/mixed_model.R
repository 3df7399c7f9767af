# Checks bidboard's primary comparisons with a mixed model. Run it in the folder of the analysis:
#
#   Rscript mixed_model.R
#
# It needs these packages: install.packages(c("lmerTest", "emmeans"))
#
# bidboard tests the teams' means with standard errors that assume little about the variances. This
# model assumes equal variances and normal errors. With two treatments in complete blocks, both give
# the same test unless a variance is fitted as 0. Otherwise expect close results, and not equal ones.

suppressMessages({
  library(lmerTest)
  library(emmeans)
})

read_table <- function(name) {
  read.csv(name, check.names = FALSE, colClasses = "character", na.strings = "", encoding = "UTF-8")
}

column_of <- function(factor) paste0("factor_", gsub("\\W", "_", factor))

fit_model <- function(rows, measure) {
  rows$value <- as.numeric(rows[[measure]])
  rows <- rows[!is.na(rows$value), ]
  varies <- function(column) length(unique(na.omit(rows[[column]]))) > 1
  factors <- Filter(varies, grep("^factor_", names(rows), value = TRUE))
  rows$team <- paste(rows$session, rows$team)
  rows$stay <- paste(rows$team, rows$treatment)
  rows$matrix_in_treatment <- paste(rows$matrix, rows$treatment)
  # A grouping counts if it has several groups, some with several rows, and is not one already taken.
  groupings <- character()
  for (name in c("team", "stay", "block", "matrix", "matrix_in_treatment")) {
    groups <- match(rows[[name]], unique(rows[[name]]))
    is_new <- !any(vapply(groupings, function(taken) {
      identical(groups, match(rows[[taken]], unique(rows[[taken]])))
    }, logical(1)))
    if (max(groups) > 1 && max(groups) < nrow(rows) && is_new) groupings <- c(groupings, name)
  }
  has_own_matrices <- all(tapply(rows$block, rows$matrix, function(own) length(unique(own))) == 1)
  fixed <- c(paste(factors, collapse = " * "), Filter(varies, "period"))
  if (!has_own_matrices) {
    groupings <- setdiff(groupings, "block")
    fixed <- c(fixed, Filter(varies, "stratum"))
  }
  if (length(groupings) == 0) {
    return(lm(reformulate(fixed, "value"), rows))
  }
  terms <- c(fixed, sprintf("(1 | %s)", groupings))
  suppressMessages(lmer(reformulate(terms, "value"), rows))
}

compare <- function(model, comparison) {
  column <- column_of(comparison$factor)
  means <- suppressMessages(emmeans(model, column, lmer.df = "satterthwaite", lmerTest.limit = 1e6))
  levels <- as.character(summary(means)[[column]])
  weights <- (levels == comparison$level) - (levels == comparison$reference)
  found <- summary(contrast(means, list(difference = weights)), infer = TRUE)
  data.frame(
    comparison[c("measure", "factor", "level", "reference")],
    estimate = found$estimate, low = found$lower.CL, high = found$upper.CL, p = found$p.value,
    bidboard_estimate = as.numeric(comparison$corrected_estimate),
    bidboard_low = as.numeric(comparison$corrected_ci_low),
    bidboard_high = as.numeric(comparison$corrected_ci_high),
    bidboard_p = as.numeric(comparison$corrected_p_value)
  )
}

observations <- read_table("observations.csv")
comparisons <- read_table("comparisons.csv")
comparisons <- comparisons[comparisons$role == "primary" & !is.na(comparisons$corrected_p_value), ]
if (nrow(comparisons) == 0) stop("The analysis has no primary comparison with a test.")

results <- list()
for (measure in unique(comparisons$measure)) {
  model <- fit_model(observations, measure)
  cat(measure, ":", deparse1(formula(model)), "\n")
  for (row in which(comparisons$measure == measure)) {
    results[[length(results) + 1]] <- compare(model, comparisons[row, ])
  }
}
results <- do.call(rbind, results)
print(results, digits = 3, row.names = FALSE)
write.csv(results, "mixed_model.csv", row.names = FALSE)
