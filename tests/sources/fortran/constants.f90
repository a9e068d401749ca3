module physical_constants
  implicit none
  integer, parameter :: dp = kind(1.d0)
  real(dp), parameter :: t_freeze = 273.15_dp
  real(dp), parameter :: t_steam = 373.16_dp
  real(dp), parameter :: ratio = 0.622_dp
end module physical_constants
