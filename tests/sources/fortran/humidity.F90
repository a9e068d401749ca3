module humidity
  use physical_constants, only: dp, tf => t_freeze, t_steam, ratio
  implicit none
  integer, parameter :: over_water = 1, over_ice = 2
  real(dp) :: boiling = huge(1.0_dp)

  ! Lowe (1977), and his separate fit of the slope
  real(dp), parameter :: a0 = 6.107799961_dp
  real(dp), parameter :: a1 = 4.436518521e-1_dp
  real(dp), parameter :: a2 = 1.428945805e-2_dp
  real(dp), parameter :: a3 = 2.650648471e-4_dp
  real(dp), parameter :: a4 = 3.031240396e-6_dp
  real(dp), parameter :: a5 = 2.034080948e-8_dp
  real(dp), parameter :: a6 = 6.136820929e-11_dp
  real(dp), parameter :: b(0:6) = [ &
      4.438099984e-1_dp, 2.857002636e-2_dp, &
      7.938054040e-4_dp, 1.215215065e-5_dp, &
      1.036561403e-7_dp, 3.532421810e-10_dp, &
      -7.090244804e-13_dp]

contains

  subroutine start(steam_point)
    real(dp), intent(in) :: steam_point
    boiling = steam_point
  end subroutine start

  subroutine set_up()
    call start(t_steam)
  end subroutine set_up

  subroutine saturate(t, p, qs, es, dqsdt, desdt)
    real(dp), intent(in) :: t, p
    real(dp), intent(out) :: qs
    real(dp), intent(out), optional :: es, dqsdt, desdt
    real(dp) :: x, e, slope
    integer :: k
    x = min(50.0_dp, max(-30.0_dp, t - tf))
    e = a0 + x*(a1 + x*(a2 + x*(a3 &
        + x*(a4 + x*(a5 + x*a6)))))
    e = 100*e
    qs = ratio*e/(p - (1 - ratio)*e)
    if (present(es)) es = e
    slope = b(6)
    do k = 5, 0, -1
      slope = b(k) + x*slope
    end do
    if (present(desdt)) desdt = 100*slope
    if (present(dqsdt)) dqsdt = 100*slope*ratio*p/(p - (1 - ratio)*e)**2
  end subroutine saturate

  elemental function goff_gratch(t) result(es)
    real(dp), intent(in) :: t
    real(dp) :: es
    es = 100*10**(-7.90298_dp*(boiling/t - 1) &
        + 5.02808_dp*log10(boiling/t) &
        - 1.3816e-7_dp*(10**(11.344_dp*(1 - t/boiling)) - 1) &
        + 8.1328e-3_dp*(10**(-3.49149_dp*(boiling/t - 1)) - 1) &
        + log10(1013.246_dp))
  end function goff_gratch

  real(dp) function svp(t, phase)
    real(dp), intent(in) :: t
    integer, intent(in) :: phase
    select case (phase)
    case (over_water)
      svp = 611.21_dp*exp(17.502_dp*(t - tf)/(t - 32.18_dp))
    case (over_ice)
      svp = exp(9.550426_dp - 5723.265_dp/t &
          + 3.53068_dp*log(t) - 0.00728332_dp*t)
    case default
      stop 'no such phase'
    end select
  end function svp

  real(dp) function svp_slope(t, phase)
    real(dp), intent(in) :: t
    integer, intent(in) :: phase
    if (phase == over_water) then
      svp_slope = svp(t, phase)*17.502_dp*240.97_dp/(t - 32.18_dp)**2
    else
      svp_slope = svp(t, over_ice)*(5723.265_dp/t**2 &
          + 3.53068_dp/t - 0.00728332_dp)
    end if
  end function svp_slope

  subroutine whole_column(n, temperature, vapor)
    integer, intent(in) :: n
    real(dp), intent(in) :: temperature(n)
    real(dp), intent(out) :: vapor(n)
    real(dp) :: celsius(n)
    integer :: i
    do i = 1, n
      celsius(i) = temperature(i) - tf
    end do
    where (celsius >= 0)
      vapor = 610.94_dp*exp(17.625_dp*celsius/(celsius + 243.04_dp))
    elsewhere
      vapor = 611.21_dp*exp(22.587_dp*celsius/(celsius + 273.86_dp))
    end where
  end subroutine whole_column

end module humidity
