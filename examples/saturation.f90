! Water's vapor pressure in Pa after Hyland and Wexler (1983), and its slope. The slope has a slip.
module saturation
  implicit none
  real(8), parameter :: c(6) = [-5.8002206d3, 1.3914993d0, -4.8640239d-2, 4.1764768d-5, -1.4452093d-8, 6.5459673d0]
contains
  elemental real(8) function esat(t)
    real(8), intent(in) :: t
    esat = exp(c(1)/t + c(2) + c(3)*t + c(4)*t**2 + c(5)*t**3 + c(6)*log(t))
  end function esat

  elemental real(8) function desat_dt(t)
    real(8), intent(in) :: t
    desat_dt = esat(t)*(-c(1)/t**2 + c(3) + 2*c(4)*t + 2*c(5)*t**2 + c(6)/t)
  end function desat_dt
end module saturation
