# Writes techniques.json from the rows of multivariate_case.json. Run it in this folder.
case <- paste(readLines("multivariate_case.json", warn = FALSE), collapse = "")
numbers <- as.numeric(regmatches(case, gregexpr("[0-9]+\\.[0-9]+", case))[[1]])
M <- matrix(numbers[1:54], ncol = 3, byrow = TRUE)
R <- matrix(numbers[55:108], ncol = 3, byrow = TRUE)
m <- M[, 1]; r <- R[, 1]; both <- rbind(M, R); side <- gl(2, 18)
pair <- function(test) c(test$statistic, test$p.value)
pillai <- function(y) summary(manova(y ~ side))$stats[1, c(2, 6)]
fit <- lm(r ~ m); e <- resid(fit)
white <- 18 * summary(lm(e^2 ~ m + I(m^2)))$r.squared
slopes <- sapply(list(m, sqrt(m), 1 / m), function(x) coef(summary(lm(abs(e) ~ x)))[2, 3:4])
best <- slopes[, which.min(slopes[2, ])]
bartlett <- -(17 - 11 / 6) * log(det(cor(M)))
found <- list(
  t = pair(t.test(m, r)),
  t_paired = pair(t.test(m, r, paired = TRUE)),
  t_one = pair(t.test(m, mu = 10.5)),
  anova = pair(oneway.test(c(m, M[, 2], r) ~ gl(3, 18), var.equal = TRUE)),
  manova = pillai(both),
  manova_ranks = pillai(apply(both, 2, rank)),
  pca = prcomp(M, scale. = TRUE)$sdev[1]^2,
  factor = c(bartlett, pchisq(bartlett, 3, lower.tail = FALSE)),
  ks = pair(ks.test(m, r)),
  ks_one = pair(ks.test(m, "pnorm", 10.5, 1)),
  chi = pair(chisq.test(table(side, c(m, r) > 10), correct = FALSE)),
  chi_one = pair(chisq.test(table(m > 10), p = c(0.6, 0.4))),
  r_squared = c(summary(fit)$adj.r.squared, coef(summary(fit))[2, 4]),
  mann_whitney = pair(wilcox.test(m, r)),
  white = c(white, pchisq(white, 2, lower.tail = FALSE)),
  glejser = c(best[1], min(1, 3 * best[2])),
  durbin_watson = sum(diff(e)^2) / sum(e^2),
  correlation = pair(cor.test(m, r, alternative = "greater")),
  variance_ratio = var.test(m, r, conf.level = 1 - 0.1 / 3)$conf.int
)
lines <- sprintf('  "%s": [%s]', names(found), sapply(found, function(x) toString(signif(x, 12))))
writeLines(c("{", paste(lines, collapse = ",\n"), "}"), "techniques.json")
