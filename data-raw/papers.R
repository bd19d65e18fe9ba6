# The small data sets, typed in from published tables. Run from the top folder:
# Rscript data-raw/papers.R

source("data-raw/common.R")

# Benjamini, Heller and Yekutieli (2009), Tables 1 and 2, after Zeggini et al. (2007).
t2d <- read.table(
  header = TRUE,
  text = "
  id      odds_ratio lower upper WTCCC1  WTCCC2 DGI     Fusion
  FTO     1.17       1.12  1.22  2.0e-8  5.4e-7 0.25    0.017
  CDKAL1  1.12       1.08  1.16  2.5e-5  8.3e-5 2.4e-3  9.5e-3
  HHEX    1.13       1.08  1.17  5.4e-6  0.02   1.7e-4  0.025
  CDKN2B  1.20       1.14  1.25  7.6e-4  1.7e-4 5.4e-8  2.2e-3
  CDKN2B  1.12       1.07  1.17  3.2e-4  8.6e-4 0.5     0.039
  IGF2BP2 1.14       1.11  1.18  1.7e-3  0.018  1.7e-9  2.4e-4
  SLC30A8 1.12       1.07  1.16  0.02    1.2e-3 0.047   7e-5
  TCF7L2  1.37       1.31  1.43  6.7e-13 NA     2.3e-31 1.4e-8
  KCNJ11  1.14       1.10  1.19  1.3e-3  NA     1e-7    0.014
  PPARG   1.14       1.08  1.20  1.3e-3  NA     0.019   1.4e-3
"
)
save_data(t2d, "t2d")

# Benjamini's lecture "Selective inference and the false discovery rate".
mouse_strains <- read.csv(
  strip.white = TRUE,
  text = "id, p
  Prop. lingering time,           0.0029
  Progression segments,           0.0068
  Median turn radius (scaled),    0.0092
  Time away from wall,            0.0108
  Distance traveled,              0.0144
  Acceleration,                   0.0146
  Excursions,                     0.0178
  Time to half max speed,         0.0204
  Max speed wall segments,        0.0257
  Median turn rate,               0.0320
  Spatial spread,                 0.0388
  Lingering mean speed,           0.0588
  Homebase occupancy,             0.0712
  Stops per excursion,            0.1202
  Stop diversity,                 0.1489
  Length of progression segments, 0.5150
  Activity decrease,              0.8875"
)
save_data(mouse_strains, "mouse_strains")

# Bis et al. (2012), Table 1, as given in Heller's lecture on false discovery rate control.
hippocampus <- read.table(
  header = TRUE,
  text = "
  id         gene  primary follow_up
  rs6741949  DPP4  5.2e-8  0.7
  rs7852872  ASTN2 1.0e-7  0.2
  rs17178006 MSRB3 5.5e-9  0.002
  rs6581612  WIF1  2.2e-8  0.0007
  rs7294919  HRK   4.8e-8  5.8e-5
"
)
save_data(hippocampus, "hippocampus")

# Heller and Gur (2011), as given in the same lecture.
hospitals <- data.frame(
  x11 = c(1L, 2L, 1L, 10L, 0L, 2L, 8L, 3L, 5L, 7L),
  x12 = c(15L, 36L, 14L, 30L, 20L, 5L, 16L, 11L, 12L, 14L),
  x21 = c(13L, 12L, 7L, 12L, 5L, 7L, 15L, 7L, 5L, 5L),
  x22 = c(3L, 20L, 6L, 8L, 18L, 2L, 12L, 15L, 10L, 20L)
)
save_data(hospitals, "hospitals")
